<?xml version="1.0"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
 <Styles>
  <Style ss:ID="nsn"><NumberFormat ss:Format="0000\-00\-000\-0000"/></Style>
  <Style ss:ID="share"><NumberFormat ss:Format="Percent"/></Style>
  <Style ss:ID="days"><NumberFormat ss:Format="0\ &quot;days&quot;"/></Style>
  <Style ss:ID="hours"><NumberFormat ss:Format="[h]:mm"/></Style>
  <Style ss:ID="price"><NumberFormat ss:Format="&quot;$&quot;#,##0.00"/></Style>
 </Styles>
 <Worksheet ss:Name="Made up">
  <Table>
   <Column ss:Index="3" ss:StyleID="share"/>
   <Row><Cell><Data ss:Type="String">NSN</Data></Cell><Cell><Data ss:Type="String">Base</Data></Cell></Row>
   <Row>
    <Cell ss:MergeDown="1" ss:StyleID="nsn"><Data ss:Type="Number">12345</Data></Cell>
    <Cell><Data ss:Type="String">North</Data><Comment><Data>A remark</Data></Comment></Cell>
    <Cell><Data ss:Type="Number">0.2</Data></Cell>
    <Cell ss:StyleID="days"><Data ss:Type="Number">5</Data></Cell>
    <Cell><Data ss:Type="DateTime">2024-03-31T00:00:00.000</Data></Cell>
    <Cell ss:StyleID="hours"><Data ss:Type="DateTime">1900-02-20T10:30:00.000</Data></Cell>
    <Cell ss:StyleID="price"><Data ss:Type="Number">1.125</Data></Cell>
   </Row>
   <Row ss:Hidden="1">
    <Cell ss:Index="2"><Data ss:Type="String">South</Data></Cell>
    <Cell><Data ss:Type="Number">0.4</Data></Cell>
    <Cell ss:StyleID="days"><Data ss:Type="Number">6</Data></Cell>
    <Cell><Data ss:Type="DateTime">2024-04-01T00:00:00.000</Data></Cell>
    <Cell ss:StyleID="hours"><Data ss:Type="Number">0.5</Data></Cell>
    <Cell ss:Formula="=1/0"><Data ss:Type="Error">#DIV/0!</Data></Cell>
   </Row>
  </Table>
 </Worksheet>
</Workbook>

; Installs for the current user, without elevation. /S is silent; /D=FOLDER, last, chooses the folder.
; packaging/windows_packages.py defines VERSION, FOLDER, OUTPUT, REMOVALS and ICON.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include MUI2.nsh
!include LogicLib.nsh
!include WinVer.nsh
!include x64.nsh

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Rotable"
!define CLASSES "Software\Classes"

Name "Rotable"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Rotable"
InstallDirRegKey HKCU "${LISTING}" "InstallLocation"
VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Rotable"
VIAddVersionKey "FileDescription" "Rotable installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "See Help, About Rotable"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\Rotable.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse reason
  MessageBox MB_OK|MB_ICONEXCLAMATION "${reason}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

; Windows locks a running program against writing.
!macro RefuseIfRunning program
  ${If} ${FileExists} "$INSTDIR\${program}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${program}" a
    ${If} ${Errors}
      !insertmacro Refuse "Close Rotable first, then try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
    !insertmacro Refuse "Rotable needs 64-bit Windows."
  ${EndIf}
  ; Qt's own limit. gui/work/failed_start.py checks the same, for the portable zip.
  ${IfNot} ${AtLeastBuild} 17763
    !insertmacro Refuse "Rotable needs Windows 10 version 1809 or later, and this computer has an older Windows."
  ${EndIf}
FunctionEnd

Section
  !insertmacro RefuseIfRunning "Rotable.exe"
  !insertmacro RefuseIfRunning "rotable-cli.exe"
  ; The old version removes its own files, so that none is left to confuse the new one.
  ${If} ${FileExists} "$INSTDIR\uninstall-rotable.exe"
    ExecWait '"$INSTDIR\uninstall-rotable.exe" /S _?=$INSTDIR'
  ${EndIf}
  ClearErrors
  SetOutPath "$INSTDIR"
  File /r "${FOLDER}\*"
  WriteUninstaller "$INSTDIR\uninstall-rotable.exe"
  ${If} ${Errors}
    !insertmacro Refuse "Rotable could not be written to $INSTDIR. Choose another folder."
  ${EndIf}
  CreateShortcut "$SMPROGRAMS\Rotable.lnk" "$INSTDIR\Rotable.exe"

  WriteRegStr HKCU "${LISTING}" "DisplayName" "Rotable"
  WriteRegStr HKCU "${LISTING}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTING}" "DisplayIcon" "$INSTDIR\Rotable.exe"
  WriteRegStr HKCU "${LISTING}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" "UninstallString" '"$INSTDIR\uninstall-rotable.exe"'
  WriteRegStr HKCU "${LISTING}" "QuietUninstallString" '"$INSTDIR\uninstall-rotable.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTING}" "NoRepair" 1

  WriteRegStr HKCU "${CLASSES}\.rotable" "" "Rotable.Project"
  WriteRegStr HKCU "${CLASSES}\Rotable.Project" "" "Rotable project"
  WriteRegStr HKCU "${CLASSES}\Rotable.Project\DefaultIcon" "" "$INSTDIR\Rotable.exe,0"
  WriteRegStr HKCU "${CLASSES}\Rotable.Project\shell\open\command" "" '"$INSTDIR\Rotable.exe" "%1"'
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
SectionEnd

Section Uninstall
  !insertmacro RefuseIfRunning "Rotable.exe"
  !insertmacro RefuseIfRunning "rotable-cli.exe"
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall-rotable.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Rotable.lnk"
  DeleteRegKey HKCU "${LISTING}"
  DeleteRegKey HKCU "${CLASSES}\.rotable"
  DeleteRegKey HKCU "${CLASSES}\Rotable.Project"
SectionEnd

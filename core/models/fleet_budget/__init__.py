"""One budget over many items, bases and a stocking depot (Sherbrooke's METRIC and VARI-METRIC)."""

* Writes pspp.sav. Run it in this folder with GNU PSPP. It has the records for text of more than eight bytes.
DATA LIST LIST /name (A20) x (F8.2).
BEGIN DATA
"alpha beta gamma" 1.5
"none" 99
"Zürich" -4
"refused" 7
END DATA.
MISSING VALUES name ('none', 'refused') x (90 THRU HI, -4).
VALUE LABELS name 'alpha beta gamma' 'Greek'.
DOCUMENT A document record.
SAVE OUTFILE='pspp.sav'.

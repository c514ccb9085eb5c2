// The CondInf modelling language. Run grammar/regenerate after changing this file.
//
// A file is a list of statements, and a statement may end in a block of clauses between braces. Both end at a line end
// or a semicolon. Syntax/Layout.cs finds those ends, and hands each statement and each clause to the parser on its own,
// so that a mistake in one cannot hide or cause a mistake in another.
//
// Every decision takes one token of lookahead, and only brackets recurse. That keeps start-up short and the stack shallow.
grammar Cim;

statement
    : ( dataStatement | reshapeStatement | importStatement | letStatement | whereStatement | factorStatement
      | clusterStatement | responseStatement | randomStatement | methodStatement | designStatement | truthStatement
      | studyStatement | correlateStatement | declaration
      ) EOF
    ;

dataStatement     : DATA STRING arguments? ;
reshapeStatement  : RESHAPE stack (COMMA stack)* BY name (ASSIGN expression)? (IN name)? ;
stack             : name ASSIGN expression ;
importStatement   : IMPORT STRING ;
letStatement      : LET name ASSIGN expression ;
whereStatement    : WHERE expression ;
factorStatement   : FACTOR name (COMMA name)* factorOption* ;
factorOption      : (REFERENCE | LEVELS | CONTRASTS) expression ;
clusterStatement  : CLUSTER name (IN name)? ;
responseStatement : RESPONSE expression (TILDE | ASSIGN) expression ;
randomStatement   : RANDOM expression TILDE name arguments? ;
correlateStatement : CORRELATE expression (COMMA expression)* ;
methodStatement   : METHOD name arguments? ;
designStatement   : DESIGN ;
truthStatement    : TRUTH expression ;
studyStatement    : STUDY ;
declaration       : (FAMILY | LINK | DISTRIBUTION) name ;

// `link log`, `let m = 1 / lambda`, `parameter df in (4, inf) start 8`, `top ~ 1 start 200`.
// Which words a block takes is the checker's business.
clause : name (TILDE expression | argument) phrase* EOF ;
phrase : name argument ;

// The operators bind as in R, loosest first.
expression  : conjunction ((BAR | BARS) conjunction)* ;
conjunction : negation (AND negation)* ;
negation    : NOT* comparison ;
comparison  : sum (COMPARE sum)? ;
sum         : product ((PLUS | MINUS) product)* ;
product     : membership ((STAR | SLASH) membership)* ;
membership  : interaction (SPECIAL interaction)* ;
interaction : power (COLON power)* ;
power       : signed (CARET signed)* ;
signed      : (PLUS | MINUS)* primary ;

primary
    : NUMBER
    | STRING
    | name arguments?
    | (OPEN | OPEN_SQUARE) expression (COMMA expression)* (CLOSE | CLOSE_SQUARE) // a group, a list or an interval
    ;

arguments : OPEN (argument (COMMA argument)*)? CLOSE ;
argument  : expression (ASSIGN expression)? ;

// Keywords are contextual: each is also a name.
name
    : NAME | QUOTED_NAME | DATA | IMPORT | LET | WHERE | FACTOR | REFERENCE | LEVELS | CONTRASTS | CLUSTER | IN
    | RESHAPE | BY | RESPONSE | RANDOM | METHOD | DESIGN | TRUTH | STUDY | FAMILY | LINK | DISTRIBUTION | CORRELATE
    ;

DATA         : 'data' ;
RESHAPE      : 'reshape' ;
BY           : 'by' ;
IMPORT       : 'import' ;
LET          : 'let' ;
WHERE        : 'where' ;
FACTOR       : 'factor' ;
REFERENCE    : 'reference' ;
LEVELS       : 'levels' ;
CONTRASTS    : 'contrasts' ;
CLUSTER      : 'cluster' ;
IN           : 'in' ;
RESPONSE     : 'response' ;
RANDOM       : 'random' ;
CORRELATE    : 'correlate' ;
METHOD       : 'method' ;
DESIGN       : 'design' ;
TRUTH        : 'truth' ;
STUDY        : 'study' ;
FAMILY       : 'family' ;
LINK         : 'link' ;
DISTRIBUTION : 'distribution' ;

NUMBER      : (DIGIT+ ('.' DIGIT*)? | '.' DIGIT+) ([eE] [+-]? DIGIT+)? 'L'? ;
NAME        : LETTER (LETTER | DIGIT)* ;
QUOTED_NAME : '`' ~[`\r\n]+ '`' ;
STRING      : '"' ~["\r\n]* '"' | '\'' ~['\r\n]* '\'' ;

// The tokens from TILDE to COMMA carry a statement over a line end.
TILDE   : '~' ;
BAR     : '|' ;
BARS    : '||' ;
AND     : '&' | '&&' ;
NOT     : '!' ;
COMPARE : '==' | '!=' | '<' | '<=' | '>' | '>=' ;
PLUS    : '+' ;
MINUS   : '-' | '\u2212' ;
STAR    : '*' ;
SLASH   : '/' ;
SPECIAL : '%' [a-z/*]* '%' ;
COLON   : ':' ;
CARET   : '^' | '**' ;
ASSIGN  : '=' ;
COMMA   : ',' ;

OPEN         : '(' ;
CLOSE        : ')' ;
OPEN_SQUARE  : '[' ;
CLOSE_SQUARE : ']' ;
OPEN_BRACE   : '{' ;
CLOSE_BRACE  : '}' ;
SEMICOLON    : ';' ;
LINE_END     : '\r\n' | '\r' | '\n' ;
COMMENT      : '#' ~[\r\n]* ;
SPACE        : [ \t\f\u00A0\u2000-\u200B\u202F\u3000\uFEFF]+ -> skip ;

// No rule takes these. They exist so that the lexer never fails, and the message can name the mistake.
CURLY_STRING : [\u2018-\u201F] (~[\u2018-\u201F"\r\n]* [\u2018-\u201F"])? | '"' ~[\u2018-\u201F"\r\n]* [\u2018-\u201F] ;
OPEN_STRING  : '"' ~[\u2018-\u201F"\r\n{}]* | '\'' ~['\r\n{}]* | '`' ~[`\r\n{}]* ;
STRAY        : . ;

fragment DIGIT : [0-9] ;

// The blocks of Unicode that hold scripts. The exact class \p{L} has 600 ranges, and loading them would slow every start.
fragment LETTER
    : [a-zA-Z_.\u00AA\u00B5\u00BA\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u2100-\u214F\u2C00-\u2DFF\u3005\u3040-\uFDFF]
    | [\uFE70-\uFEFC\uFF10-\uFF19\uFF21-\uFF3A\uFF41-\uFF5A\uFF66-\uFFDC]
    ;

// Modelica 3.6 (appendix A of the specification) and EqSim's extensions. Run ./generate after a change.
//
// The rules are left-factored so that nearly every choice needs one token. Where that admits more than the language
// does, a comment says so, and the builders in src/EqSim.Language/Parsing refuse the surplus.
grammar Modelica;

// An annotation's parentheses and all between them, which the scanner skips to be parsed on demand.
tokens { Deferred }

// Entry points

storedDefinition : ('within' name? ';')? topLevelClass* EOF ;

standaloneModification : classModification EOF ;

standaloneExpression : expression EOF ;

// Classes

topLevelClass : 'final'? classDefinition ';' ;

classDefinition
    : 'encapsulated'? classPrefixes
      ( identifier ('=' (shortSpecifier | enumerationSpecifier | derSpecifier) | longSpecifier)
      | 'extends' identifier classModification? longSpecifier
      )
    ;

classPrefixes
    : 'partial'?
      ( 'class' | 'model' | 'record' | 'block' | 'type' | 'package' | 'function'
      | 'expandable'? 'connector'
      | ('pure' | 'impure') 'operator'? 'function'
      | 'operator' ('record' | 'function')?
      )
    ;

longSpecifier : descriptionString? composition 'end' identifier ;

shortSpecifier : ('input' | 'output')? typeSpecifier arraySubscripts? classModification? description ;

enumerationSpecifier : 'enumeration' '(' (enumerationLiteral (',' enumerationLiteral)* | ':')? ')' description ;

enumerationLiteral : identifier description ;

derSpecifier : 'der' '(' typeSpecifier (',' identifier)+ ')' description ;

// Modelica has one annotation, at the end. Older libraries have any number, among the elements and the clauses.
composition : elementList section* (externalClause (annotationClause ';')*)? ;

section
    : ('public' | 'protected') elementList
    | 'initial'?
      ( 'equation' equationList (annotationClause ';' equationList)*
      | 'algorithm' statementList (annotationClause ';' statementList)*
      )
    ;

externalClause : 'external' StringLiteral? externalCall? annotationClause? ';' ;

// Modelica has one identifier here. The dots are for the full name of a C# method.
externalCall : (componentReference '=')? identifier ('.' identifier)* '(' expressionList? ')' ;

// Elements

elementList : ((element | annotationClause) ';')* ;

element
    : importClause
    | extendsClause
    | 'redeclare'? 'final'? 'inner'? 'outer'?
      ( classDefinition
      | componentClause
      | 'replaceable' (classDefinition | componentClause) (constrainingClause description)?
      )
    ;

importClause : 'import' identifier ('=' name | importTail)? description ;

importTail : '.*' | '.' ('*' | '{' identifier (',' identifier)* '}' | identifier importTail?) ;

extendsClause : 'extends' typeSpecifier ('(' (inheritanceArgument (',' inheritanceArgument)*)? ')')? annotationClause? ;

inheritanceArgument : argument | 'break' (connectEquation | identifier) ;

constrainingClause : 'constrainedby' typeSpecifier classModification? ;

componentClause : typePrefix typeSpecifier arraySubscripts? componentDeclaration (',' componentDeclaration)* ;

// The extensions' words are taken reluctantly, so that standard Modelica keeps its meaning.
typePrefix : 'dynamic'?? ('flow' | 'stream')? ('discrete' | 'parameter' | 'constant')? ('input' | 'output')? 'message'?? ;

componentDeclaration : declaration ('if' expression)? description ;

declaration : identifier arraySubscripts? modification? ;

// Modifications

modification : classModification ('=' modificationExpression)? | ('=' | ':=') modificationExpression ;

modificationExpression : expression | 'break' ;

classModification : '(' (argument (',' argument)*)? ')' ;

argument
    : 'each'? 'final'? (elementModification | elementReplaceable)
    | 'redeclare' 'each'? 'final'? (shortClassDefinition | singleComponent | elementReplaceable)
    ;

elementModification : name modification? descriptionString? ;

// The specification has no description here, but libraries write one as they do in a declaration, and other tools take it.
elementReplaceable : 'replaceable' (shortClassDefinition | singleComponent) (constrainingClause description)? ;

singleComponent : typePrefix typeSpecifier declaration description ;

shortClassDefinition : classPrefixes identifier '=' (shortSpecifier | enumerationSpecifier) ;

// Equations

equationList : (equation ';')* ;

equation
    : ( simpleEquation | ifEquation | forEquation | whenEquation | connectEquation
      | createClause | removeClause | sendClause
      )
      description
    ;

// Without a right side it must be a function call.
simpleEquation : simpleExpression ('=' expression)? ;

ifEquation : 'dynamic'? 'if' equationBranch ('elseif' equationBranch)* ('else' equationList)? 'end' 'if' ;

whenEquation : 'when' equationBranch ('elsewhen' equationBranch)* 'end' 'when' ;

equationBranch : expression 'then' equationList ;

forEquation : 'for' forIndices 'loop' equationList 'end' 'for' ;

connectEquation : 'connect' '(' componentReference ',' componentReference ')' ;

createClause : 'create' componentReference classModification? ;

removeClause : 'remove' componentReference ;

sendClause : 'send' componentReference '(' expression ')' ('after' expression)? ;

// Statements

statementList : (statement ';')* ;

statement
    : ( simpleStatement | tupleAssignment | ifStatement | forStatement | whileStatement | whenStatement | 'break' | 'return'
      | createClause | removeClause | sendClause
      )
      description
    ;

simpleStatement : componentReference (':=' expression | callArguments) ;

tupleAssignment : outputList ':=' componentReference callArguments ;

ifStatement : 'if' statementBranch ('elseif' statementBranch)* ('else' statementList)? 'end' 'if' ;

whenStatement : 'when' statementBranch ('elsewhen' statementBranch)* 'end' 'when' ;

statementBranch : expression 'then' statementList ;

forStatement : 'for' forIndices 'loop' statementList 'end' 'for' ;

whileStatement : 'while' expression 'loop' statementList 'end' 'while' ;

forIndices : forIndex (',' forIndex)* ;

forIndex : identifier ('in' expression)? ;

// Expressions

expression : simpleExpression | 'if' expression 'then' expression ('elseif' expression 'then' expression)* 'else' expression ;

simpleExpression : logicalExpression (':' logicalExpression (':' logicalExpression)?)? ;

logicalExpression : logicalTerm ('or' logicalTerm)* ;

logicalTerm : relation ('and' relation)* ;

// 'not' applies to the whole relation.
relation : 'not'? arithmeticExpression (('<' | '<=' | '>' | '>=' | '==' | '<>') arithmeticExpression)? ;

arithmeticExpression : ('+' | '-' | '.+' | '.-')? term (('+' | '-' | '.+' | '.-') term)* ;

term : factor (('*' | '/' | '.*' | './') factor)* ;

factor : primary (('^' | '.^') primary)? ;

primary
    : UnsignedInteger | UnsignedReal | StringLiteral | 'false' | 'true' | 'end'
    | componentReference callArguments?
    | ('der' | 'initial' | 'pure') callArguments
    | outputList
    | '[' expressionList (';' expressionList)* ']'
    | '{' expression ((',' expression)+ | 'for' forIndices)? '}'
    ;

// Named arguments must come last, and only a positional expression may be followed by iterators.
callArguments : '(' (callArgument ((',' callArgument)+ | 'for' forIndices)?)? ')' ;

callArgument : (identifier '=')? (expression | partialApplication) ;

// The arguments must be named.
partialApplication : 'function' typeSpecifier callArguments ;

outputList : '(' expression? (',' expression?)* ')' ;

expressionList : expression (',' expression)* ;

arraySubscripts : '[' subscript (',' subscript)* ']' ;

subscript : ':' | expression ;

// Names and descriptions

componentReference : '.'? referencePart ('.' referencePart)* ;

referencePart : identifier arraySubscripts? ;

typeSpecifier : '.'? name ;

name : identifier ('.' identifier)* ;

identifier : Identifier | 'dynamic' | 'create' | 'remove' | 'message' | 'send' | 'after' ;

description : descriptionString? annotationClause? ;

descriptionString : StringLiteral ('+' StringLiteral)* ;

annotationClause : 'annotation' (Deferred | classModification) ;

// Tokens. The compiler reads them with Scanner.cs, which is faster, and a test holds it to the lexer made from these rules.

Algorithm : 'algorithm' ;
And : 'and' ;
Annotation : 'annotation' ;
Block : 'block' ;
Break : 'break' ;
Class : 'class' ;
Connect : 'connect' ;
Connector : 'connector' ;
Constant : 'constant' ;
Constrainedby : 'constrainedby' ;
Der : 'der' ;
Discrete : 'discrete' ;
Each : 'each' ;
Else : 'else' ;
Elseif : 'elseif' ;
Elsewhen : 'elsewhen' ;
Encapsulated : 'encapsulated' ;
End : 'end' ;
Enumeration : 'enumeration' ;
Equation : 'equation' ;
Expandable : 'expandable' ;
Extends : 'extends' ;
External : 'external' ;
False : 'false' ;
Final : 'final' ;
Flow : 'flow' ;
For : 'for' ;
Function : 'function' ;
If : 'if' ;
Import : 'import' ;
Impure : 'impure' ;
In : 'in' ;
Initial : 'initial' ;
Inner : 'inner' ;
Input : 'input' ;
Loop : 'loop' ;
Model : 'model' ;
Not : 'not' ;
Operator : 'operator' ;
Or : 'or' ;
Outer : 'outer' ;
OutputKeyword : 'output' ;
Package : 'package' ;
Parameter : 'parameter' ;
Partial : 'partial' ;
Protected : 'protected' ;
Public : 'public' ;
Pure : 'pure' ;
Record : 'record' ;
Redeclare : 'redeclare' ;
Replaceable : 'replaceable' ;
Return : 'return' ;
StreamKeyword : 'stream' ;
Then : 'then' ;
True : 'true' ;
TypeKeyword : 'type' ;
When : 'when' ;
While : 'while' ;
Within : 'within' ;

After : 'after' ;
Create : 'create' ;
Dynamic : 'dynamic' ;
Message : 'message' ;
Remove : 'remove' ;
Send : 'send' ;

LeftParenthesis : '(' ;
RightParenthesis : ')' ;
LeftBracket : '[' ;
RightBracket : ']' ;
LeftBrace : '{' ;
RightBrace : '}' ;
Comma : ',' ;
Semicolon : ';' ;
Colon : ':' ;
Dot : '.' ;
EqualsSign : '=' ;
Assign : ':=' ;
Plus : '+' ;
Minus : '-' ;
Times : '*' ;
Divide : '/' ;
Power : '^' ;
DotPlus : '.+' ;
DotMinus : '.-' ;
DotTimes : '.*' ;
DotDivide : './' ;
DotPower : '.^' ;
Less : '<' ;
LessOrEqual : '<=' ;
Greater : '>' ;
GreaterOrEqual : '>=' ;
Equal : '==' ;
NotEqual : '<>' ;

Identifier : [a-zA-Z_] [a-zA-Z_0-9]* | '\'' ([ -&(-[\]-_a-~] | Escape)* '\'' ;
// A backslash that starts no escape stands for itself, as in other tools.
StringLiteral : '"' (~["\\] | '\\' .)* '"' ;
UnsignedInteger : Digits ;
UnsignedReal : Digits ('.' Digits? Exponent? | Exponent) | '.' Digits Exponent? ;

Space : [ \t\r\n\f\u000B\uFEFF]+ -> skip ;
Comment : ('//' ~[\r\n]* | '/*' .*? '*/') -> skip ;

fragment Digits : [0-9]+ ;
fragment Exponent : [eE] [+-]? Digits ;
fragment Escape : '\\' ['"?\\abfnrtv] ;

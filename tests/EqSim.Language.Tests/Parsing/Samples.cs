namespace EqSim.Language.Tests.Parsing;

internal static class Samples
{
    public const string EveryConstruct = """
        within A . B ;
        final encapsulated partial model M "one " + "two" // comment
          import C . D ; import E = C . D ; import C .* ; import C . { F , G } ;
          extends . Base ( break x , break connect ( a , b ) , y = break , redeclare each final package P = Q ( n = 1 ) ) annotation ( x = 1 ) ;
          type T = enumeration ( a "first" , 'b c' ) ; type Open = enumeration ( : ) ; function g = der ( f , x , y ) ;
          expandable connector Bus end Bus ; operator record R operator '+' end '+' ; end R ;
          redeclare replaceable model extends N ( k = 2 ) end N constrainedby Base ( k = 3 ) "replaced" ;
          impure function f input Real [ 3 ] x [ : ] ; external "C" y = h ( x , size ( x , 1 ) ) annotation ( Library = "m" ) ; end f ;
          inner outer flow discrete Real u ( start = 1. ) = .5e-3 if on "text" , v ; /* comment */
          dynamic Car cars [ : ] ; input message Job jobs ;
        protected
          parameter Real p [ 2 , 2 ] = [ 1 , 2 ; 3 , 4 ] .^ 2 ;
        initial equation
          der ( u ) = if not a < b and c or d then - 1 elseif initial ( ) then 2 else sum ( w [ i , end ] for i in 1 : 2 : 9 ) ;
        equation
          connect ( a . b [ 1 ] , c ) ; ( a , , b ) = f ( function g ( k = 1 ) , n = { i for i } ) ;
          dynamic if a then x = 1 ; elseif b then x = 2 ; else assert ( true , "\"" ) ; end if ;
          for i in { 1 , 2 } , j loop when a then create cars ( m = 1 ) ; elsewhen b then remove cars [ i ] ; end when ; end for ;
        algorithm
          while a loop break ; end while ; ( a , b ) := f ( ) ; if a then return ; end if ; send jobs ( 1 ) after 2 ;
          annotation ( Icon ( text = "a ) (" /* ) */ ) , experiment ( StopTime = 2 ) ) ;
        end M ;
        """;
}

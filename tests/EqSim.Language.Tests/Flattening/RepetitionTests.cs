namespace EqSim.Language.Tests.Flattening;

public class RepetitionTests
{
    private const string Classes = """
        package U
          constant Real c = 1;
          type T = Real(start = 1);
          type Plain = Real(unit = "m");
          function f input Real x; output Real y = x; end f;
          model Valued parameter Real p = c; end Valued;
          model Called parameter Real p = f(1); end Called;
          model Sized Real p[integer(c)]; end Sized;
          model Aliased type Own = T; end Aliased;
          model Fixed final parameter Real p = c; Real x(final start = c) = 0; end Fixed;
        end U;
        package V
          constant Real c = 2;
          type T = Real(start = 2);
          type Plain = Real(unit = "m");
          function f input Real x; output Real y = 2*x; end f;
          model Valued parameter Real p = c; end Valued;
          model Called parameter Real p = f(1); end Called;
          model Sized Real p[integer(c)]; end Sized;
          model Aliased type Own = T; end Aliased;
        end V;
        """;

    [Theory]
    [InlineData("constant Real c = 5; U.Fixed a(p = c);", SemanticCodes.InvalidModifier)]
    [InlineData("constant Real c = 5; U.Fixed a(x(start = c));", SemanticCodes.InvalidModifier)]
    [InlineData("model A U.T x; end A; model B V.T x; end B; extends A; extends B;", SemanticCodes.Duplicate)]
    [InlineData("extends U.Valued; extends V.Valued;", SemanticCodes.Duplicate)]
    [InlineData(
        "model Both extends U.Valued; extends V.Valued; end Both; extends U.Valued; extends Both;",
        SemanticCodes.Duplicate
    )]
    [InlineData("extends U.Called; extends V.Called;", SemanticCodes.Duplicate)]
    [InlineData("extends U.Sized; extends V.Sized;", SemanticCodes.Duplicate)]
    [InlineData("extends U.Aliased; extends V.Aliased; Own x = 1;", SemanticCodes.Duplicate)]
    public void TheSameWordsForAnotherThingAreRejected(string body, int code) =>
        Assert.Equal(code, Flat.Error(body, Classes).Code);

    [Theory]
    [InlineData("import U.c; U.Fixed a(p = c, x(start = c)); Real y = a.p;")]
    [InlineData("import U.c; extends U.Valued; parameter Real p = c; Real y = p;")]
    [InlineData("model A U.Plain y = 1; end A; model B V.Plain y = 1; end B; extends A; extends B;")]
    [InlineData(
        "model A parameter Real k = 1; Real y = sum(k*i for i in 1:1); end A; model B extends A; end B; extends A; extends B;"
    )]
    public void TheSameWordsForTheSameThingCountOnce(string body) => Assert.Equal(1, Flat.Of(body, Classes)["y"]);
}

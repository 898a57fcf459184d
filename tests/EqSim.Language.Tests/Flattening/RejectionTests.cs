using EqSim.Equations;

namespace EqSim.Language.Tests.Flattening;

public class RejectionTests
{
    private const string Classes = """
        connector Pin Real v; flow Real i; end Pin;
        connector Out = output Real;
        model Part final parameter Real k = 1; Out y = 1; Pin p; protected Real hidden = 1; end Part;
        partial model Sketch end Sketch;
        function f input Real x; output Real y = x; end f;
        """;

    [Theory]
    [InlineData("Real x = missing;", SemanticCodes.UnknownName, "missing")]
    [InlineData("Part part; Real x = part.hidden;", SemanticCodes.InaccessibleName, "part.hidden")]
    [InlineData("Real x = Part;", SemanticCodes.WrongKindOfName, "Part;")]
    [InlineData("Real x; Integer x;", SemanticCodes.Duplicate, "x;")]
    [InlineData("parameter Real a = b, b = a;", SemanticCodes.Cycle, "a = b")]
    [InlineData("Real x[size(x, 1)];", SemanticCodes.Cycle, "x[")]
    [InlineData("model A extends B; end A; model B extends A; end B; A a;", SemanticCodes.Cycle, "")]
    [InlineData("M again;", SemanticCodes.Cycle, "again")]
    [InlineData("record R Real x; equation x = 1; end R; R r;", SemanticCodes.ClassRestriction, "")]
    [InlineData("extends f;", SemanticCodes.InvalidBase, "")]
    [InlineData("Sketch sketch;", SemanticCodes.PartialClass, "sketch")]
    [InlineData("parameter Part part;", SemanticCodes.InvalidPrefix, "part")]
    [InlineData("Part part(k = 2);", SemanticCodes.InvalidModifier, "k = 2")]
    [InlineData("Real x(strat = 2);", SemanticCodes.InvalidModifier, "strat")]
    [InlineData("Part part(redeclare Part p);", SemanticCodes.InvalidRedeclaration, "p)")]
    [InlineData("model A outer Real t; end A; inner Integer t = 1; A a;", SemanticCodes.InnerOuterMismatch, "t;")]
    [InlineData("Integer n = 4/2;", SemanticCodes.TypeMismatch, "4/2")]
    [InlineData("Real x[2] = {1, 2, 3};", SemanticCodes.SizeMismatch, "{1")]
    [InlineData("Real x[2](start = {1, 2, 3});", SemanticCodes.SizeMismatch, "{1")]
    [InlineData("Real x[2]; equation x[3] = 1;", SemanticCodes.SubscriptOutOfRange, "3]")]
    [InlineData("parameter Real p = time;", SemanticCodes.TooVariable, "time")]
    [InlineData("Boolean b = noEvent(time > 1);", SemanticCodes.TooVariable, "noEvent")]
    [InlineData("Real x = f(z = 1);", SemanticCodes.InvalidCall, "f(")]
    [InlineData("Real x; equation reinit(x, 1);", SemanticCodes.Misplaced, "reinit")]
    [InlineData("parameter Integer n(fixed = false); Real x[n];", SemanticCodes.NotEvaluable, "n]")]
    [InlineData("constant Real c;", SemanticCodes.MissingValue, "c;")]
    [InlineData("Real x; equation if time > 1 then x = 1; end if;", SemanticCodes.UnbalancedBranches, "if time")]
    [InlineData("model A Real x = 1 if false; end A; A a; Real y = a.x;", SemanticCodes.ConditionalUse, "a.x")]
    [InlineData("Real x = 1 if true; Real y = x;", SemanticCodes.ConditionalUse, "x;")]
    [InlineData("parameter Real p = 1; algorithm p := 2;", SemanticCodes.InvalidTarget, "p :=")]
    [InlineData("Part a, b; equation connect(a.p, b.y);", SemanticCodes.InvalidConnection, "connect")]
    [InlineData("Part a, b; equation connect(a.y, b.y);", SemanticCodes.InvalidConnection, "connect")]
    [InlineData("connector Odd Real a, b; flow Real i; end Odd; Odd odd;", SemanticCodes.InvalidConnector, "Odd Real")]
    [InlineData("message Real port;", SemanticCodes.InvalidPrefix, "port")]
    [InlineData("dynamic Part part;", SemanticCodes.InvalidPrefix, "part")]
    [InlineData("dynamic Part parts[:]; equation create parts();", SemanticCodes.Misplaced, "create")]
    [InlineData(
        "Part parts[2]; equation when time > 1 then remove parts[1]; end when;",
        SemanticCodes.InvalidTarget,
        "parts[1]"
    )]
    [InlineData(
        "dynamic Part parts[:]; equation when time > 1 then create parts(k = 2); end when;",
        SemanticCodes.InvalidModifier,
        "k = 2"
    )]
    [InlineData("dynamic Part parts[:]; parameter Integer n = size(parts, 1);", SemanticCodes.TooVariable, "size")]
    [InlineData("dynamic Part part if time > 1; Real x = part.y;", SemanticCodes.ConditionalUse, "part.y")]
    [InlineData("equation dynamic if noEvent(time > 1) then end if;", SemanticCodes.TooVariable, "noEvent")]
    [InlineData("Part a, b; equation if time > 1 then connect(a.p, b.p); end if;", SemanticCodes.TooVariable, "time")]
    [InlineData("Real x[100000, 100000];", LimitCodes.TooLarge, "x[")]
    public void AWrongModelIsRejectedAtThePlaceOfItsFault(string body, int code, string place)
    {
        Diagnostic error = Flat.Error(body, Classes);
        Assert.Equal(code, error.Code);
        Assert.Equal(body, error.Location.LineText);
        Assert.StartsWith(place, body[(error.Location.Column - 1)..], StringComparison.Ordinal);
        Assert.False(string.IsNullOrEmpty(error.Hint));
    }

    [Fact]
    public void AnUnknownModelIsAUsageError() =>
        Assert.Equal(
            FailureKind.Usage,
            Assert
                .Throws<EqSimException>(() =>
                    Flattener.Flatten(ModelLibrary.FromText(Classes), "Part.Nothing").OrThrow()
                )
                .Kind
        );
}

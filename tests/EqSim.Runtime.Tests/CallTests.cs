using EqSim.Execution;
using EqSim.Language;
using EqSim.Tests;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class CallTests
{
    private const string Managed = """
        class Tally
          extends ExternalObject;
          function constructor output Tally tally; external "C#" tally = EqSim.Runtime.Tests.Methods.Create(); end constructor;
          function destructor input Tally tally; external "C#" EqSim.Runtime.Tests.Methods.Close(tally); end destructor;
        end Tally;
        impure function count input Tally tally; output Integer n; external "C#" n = EqSim.Runtime.Tests.Methods.Count(tally); end count;
        function describe
          input Real u[:]; input Boolean isTwice; input String name; output Real y[size(u, 1)]; output Integer length;
          external "C#" EqSim.Runtime.Tests.Methods.Describe(u, isTwice, name, y, length);
        end describe;
        """;

    [Fact]
    public void ASubscriptThatLeavesItsArrayStopsTheRun()
    {
        const string Body = "Real x[2] = {time, 2*time}; Integer k = 1 + integer(2.5*time); Real y = x[k];";
        Assert.Equal(1, Models.Final(Body, "y", stop: 0.5));
        Assert.Contains("The subscript 3 is outside dimension 1 of an array of size [2].", Models.Error(Body).Message);
    }

    [Fact]
    public void APartialDerivativeCanBeCalledAndDifferentiated()
    {
        SimulationResult result = Translate(
                """
                function f input Real x, y; output Real z; algorithm z := x^3*sin(y); end f;
                function fx = der(f, x); function fxxy = der(f, x, x, y);
                Real a = fx(time, 1), b = fxxy(time, 1), c = der(a);
                """
            )
            .Compiled()
            .Run(new SimulationOptions { StopTime = 2 });
        result.Follows("a", time => 3 * time * time * Math.Sin(1), 1e-12);
        result.Follows("b", time => 6 * time * Math.Cos(1), 1e-12);
        result.Follows("c", time => 6 * time * Math.Sin(1), 1e-12);
    }

    [Theory]
    [InlineData("Boolean b = time > 2 and isLarge(p);")]
    [InlineData("Boolean b = not (time < 2 or isLarge(p));")]
    [InlineData(
        "Boolean b = false; algorithm when time > 2 then if isLarge(p) then terminate(\"late\"); end if; end when;"
    )]
    public void ACallOfParametersWaitsForItsGuard(string body) =>
        Assert.Equal(
            0,
            Final(
                "function isLarge input Real u; output Boolean b; algorithm b := sqrt(u) > 1; annotation(Inline = false); end isLarge; parameter Real p = -1;"
                    + body,
                "b"
            )
        );

    [Fact]
    public void APartialDerivativeNeedsARealInput() =>
        Assert.Equal(
            SemanticCodes.TypeMismatch,
            Error(
                "function f input Real x; input Integer n; output Real z = x*n; algorithm end f; function g = der(f, n); Real y = g(time, 1);"
            ).Code
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ACSharpMethodTakesAndGivesEveryType(bool isCompiled)
    {
        Causality.PlannedModel translation = Translate(
            Managed
                + """
                function root input Real u; output Real y; external "C#" y = System.Math.Cbrt(u); end root;
                Real y[2], r = root(8*time); Integer n; equation when time > 0.5 then (y, n) = describe({1, 3}, true, "four"); end when;
                """
        );
        SimulationResult result = (isCompiled ? translation.Compiled() : translation.Interpreted()).Run(
            new SimulationOptions()
        );
        Assert.Equal((2, 6, 4, 2), (result["y[1]"][^1], result["y[2]"][^1], result["n"][^1], result["r"][^1]));
    }

    [Theory]
    [InlineData("System.Math.Cube", FunctionCodes.BadExternalCode)]
    [InlineData("Cbrt", FunctionCodes.BadExternalCode)]
    [InlineData("'System.Math.Cbrt(1); System.Math.Cbrt'", FunctionCodes.BadExternalCode)]
    [InlineData("EqSim.Runtime.Tests.Methods.Fail", FunctionCodes.ExternalFailed)]
    public void AMethodThatIsMissingOrThrowsIsTheModelsError(string method, int code) =>
        Assert.Equal(
            code,
            Error(
                $"function f input Real u; output Real y; external \"C#\" y = {method}(u); end f; Real y = f(time);"
            ).Code
        );

    [Fact]
    public void AnInterruptedRunStillCallsItsDestructors()
    {
        using var interruption = new CancellationTokenSource();
        var simulation = new Simulation(
            Translate(
                    Managed
                        + "Tally tally = Tally(); Integer n; equation when time > 0.5 then n = count(tally); end when;"
                )
                .Interpreted(),
            new SimulationOptions { Cancellation = interruption.Token },
            new SimulationResult()
        );
        simulation.Run();
        interruption.Cancel();
        Assert.Null(Record.Exception(simulation.Dispose));
    }

    [ToolchainFact]
    public void TheCFunctionsOfAModelShareTheirCodeUnlessItClashes()
    {
        Causality.PlannedModel shared = Translate(
            """
            impure function put input Real u; output Real y; external "C" annotation(Include = "static double kept; double put(double u) { return kept = u; }"); end put;
            impure function get input Real u; output Real y; external "C" annotation(Include = "static double kept; double get(double u) { return kept + u; }"); end get;
            Real y; equation when time > 0.5 then y = get(put(3)); end when;
            """
        );
        Assert.All([shared.Interpreted(), shared.Compiled()], program =>
            Assert.Equal(6, program.Run(new SimulationOptions())["y"][^1])
        );
        Assert.Equal(
            5,
            Final(
                """
                function f input Real u; output Real y; external "C" annotation(Include = "static double k = 2; double f(double u) { return k*u; }"); end f;
                function g input Real u; output Real y; external "C" annotation(Include = "static double k = 3; double g(double u) { return k*u; }"); end g;
                Real y = f(time) + g(time);
                """,
                "y"
            )
        );
    }

    [Theory]
    [InlineData(
        "initial algorithm n := count(tally); n := count(tally); k := count(tally); n := 10*n + k; algorithm",
        23
    )]
    [InlineData(
        "algorithm when time > 0.5 then k := count(tally); count(tally); k := 0; n := count(tally); assert(n == 3, \"twice\"); end when;",
        3
    )]
    public void ImpureCallsHappenOnceEachAndInOrder(string sections, double expected) =>
        Assert.Equal(
            expected,
            Final(
                Managed
                    + $"Tally tally = Tally(); {(sections.StartsWith('i') ? "parameter Integer n(fixed = false), k(fixed = false);" : "Integer n, k;")} Real y = n; {sections}",
                "y"
            )
        );
}

/// <summary>What the models call.</summary>
public static class Methods
{
    public static object Create() => new List<int>();

    public static void Close(object tally) => ((List<int>)tally).Clear();

    public static int Count(object tally)
    {
        ((List<int>)tally).Add(0);
        return ((List<int>)tally).Count;
    }

    public static void Describe(double[] u, bool isTwice, string name, double[] y, out int length)
    {
        Array.ConvertAll(u, element => isTwice ? 2 * element : element).CopyTo(y, 0);
        length = name.Length;
    }

    public static double Fail(double u) => throw new ArgumentOutOfRangeException(nameof(u));
}

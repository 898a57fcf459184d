using EqSim.Causality;
using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>
/// What only large models go through: sets in planning, derivatives outside the slots, and threads.
/// </summary>
public sealed class LargeModelTests
{
    private const string Chain = """
        parameter Integer n = 1100;
        parameter Real c[n] = fill(2, n), m[n] = fill(1.5, n), d[n] = fill(0.01, n);
        input Real push[n];
        Real s[n](start = {sin(k) for k in 1:n}, each fixed = true), v[n](each start = 0, each fixed = true), f[n];
        Real age[20](each start = 0, each fixed = true), wave[100](each start = 0, each fixed = true);
        equation
          der(s) = v;
          f = c.*(s - cat(1, {0}, s[1:n - 1])) + d.*(der(s) - cat(1, {0}, der(s[1:n - 1])));
          m.*der(v) = cat(1, f[2:n], {sin(time)}) - f + push;
          der(age) = 1:20;
          der(wave) = sin(s[1:100]) + der(v[1:100]);
        """;

    [Fact]
    public void ASetKeepsEachMembersConstantsPowersAndSharedTerms()
    {
        SimulationResult result = Simulate(
            """
            parameter Real k[600] = {1 + i/600 for i in 1:600};
            Real x[600](each start = 1, each fixed = true), y[300](each start = 0, each fixed = true), z[300], w[300];
            equation
              for i in 1:600 loop der(x[i]) = -k[i]*x[i]^(if i <= 300 then 2 else 3); end for;
              for i in 1:300 loop der(y[i]) = (i + 0.5)*cos(time)/k[i]; z[i] = exp(x[i]) + 1; w[i] = exp(x[i])*exp(time); end for;
            """
        );
        foreach (int i in (int[])[1, 2, 150, 300])
        {
            double k = 1 + (i / 600.0);
            result.Follows($"x[{i}]", time => 1 / (1 + (k * time)));
            result.Follows($"x[{300 + i}]", time => 1 / Math.Sqrt(1 + (2 * (k + 0.5) * time)));
            result.Follows($"y[{i}]", time => (i + 0.5) * Math.Sin(time) / k, 1e-4);
            result.Follows($"z[{i}]", time => Math.Exp(1 / (1 + (k * time))) + 1);
            result.Follows($"w[{i}]", time => Math.Exp((1 / (1 + (k * time))) + time), 1e-5);
        }
    }

    [Theory]
    [InlineData("-(a[i]*x[i] - b[i])/c[i]")]
    [InlineData("(b[i] - 2*(0.5*a[i]*x[i]))/c[i]")]
    [InlineData("-((a[i]*(x[i] - time) + a[i]*time) - b[i])*(1/c[i])")]
    [InlineData("-(x[i] - b[i]/a[i])*a[i]/c[i]")]
    public void FactorsThatAreHoistedKeepEachMembersRate(string derivative)
    {
        SimulationResult result = Simulate(
            $$"""
            parameter Real a[300] = {1 + i/300 for i in 1:300}, b[300] = {sin(i) for i in 1:300}, c[300] = {(-1)^i*2 for i in 1:300};
            Real x[300](each start = 1, each fixed = true);
            equation for i in 1:300 loop der(x[i]) = {{derivative}}; end for;
            """
        );
        foreach (int i in (int[])[1, 2, 151, 300])
        {
            double a = 1 + (i / 300.0);
            double rest = Math.Sin(i) / a;
            double c = i % 2 == 0 ? 2 : -2;
            result.Follows($"x[{i}]", time => rest + ((1 - rest) * Math.Exp(-a * time / c)), 1e-5);
        }
    }

    [Theory]
    [InlineData("-k[i]*x[i]^3 + exp(-x[i])*x[max(1, i - 1)]/k[i] + i*sin(x[7])")]
    [InlineData("-x[i]*(if i <= 100 then x[251 - i] else u[i])")]
    public void TheJacobianOfASetAgreesWithDifferences(string derivative)
    {
        PlannedModel translation = Translate(
            $$"""
            parameter Real k[250] = {1 + i/250 for i in 1:250};
            input Real u[250](start = k);
            Real x[250](start = k, each fixed = true);
            equation for i in 1:250 loop der(x[i]) = {{derivative}}; end for;
            """
        );
        var probe = new JacobianProbe();
        new Simulation(translation.Interpreted(), new SimulationOptions { Integrator = () => probe }).Step();
        Assert.Equal(probe.Differences, probe.Analytic, (a, b) => Math.Abs(a - b) < 1e-5 * (1 + Math.Abs(a)));
    }

    [Fact]
    public void CompiledDerivativesOutsideTheSlotsHaveTheInterpretersBits()
    {
        static double[] Final(ModelProgram program, bool changesOneMember)
        {
            using var simulation = new Simulation(program, new SimulationOptions { StopTime = 1 });
            simulation["c[700]"] = changesOneMember ? 3 : 2;
            simulation.AdvanceTo(0.5);
            simulation["push[600]"] = 5;
            simulation.Run();
            return
            [
                .. program
                    .Plan.Variables.All.Select(variable => variable.Name)
                    .Where(name => !name.StartsWith('$'))
                    .Select(name => simulation[name]),
            ];
        }

        PlannedModel translation = Translate(Chain);
        ModelProgram compiled = translation.Compiled();
        Assert.Equal(Final(translation.Interpreted(), false), Final(compiled, false));
        Assert.Equal(Final(translation.Interpreted(), true), Final(compiled, true));
    }

    // The slowest mode of an insulated plate keeps its shape. Vector loops and scalar code both read derivatives from
    // its inside and its edges.
    [Fact]
    public void TheCellsBetweenTheLinesOfAGridKeepTheirDerivatives()
    {
        PlannedModel translation = Translate(
            """
            constant Integer n = 60;
            parameter Real k[n, n] = fill(50, n, n);
            Real T[n, n](start = {cos(acos(-1)*(i - 0.5)/n)*cos(acos(-1)*(j - 0.5)/n) for j in 1:n, i in 1:n}, each fixed = true);
            Real lost[n](each start = 0, each fixed = true), inside(start = 0, fixed = true), edge(start = 0, fixed = true);
            equation
              for i in 1:n, j in 1:n loop
                der(T[i, j]) = k[i, j]*((if i > 1 then T[i - 1, j] - T[i, j] else 0) + (if i < n then T[i + 1, j] - T[i, j] else 0)
                  + (if j > 1 then T[i, j - 1] - T[i, j] else 0) + (if j < n then T[i, j + 1] - T[i, j] else 0));
              end for;
              der(lost) = -2*der(T[5, :]);
              der(inside) = 3*der(T[7, 9]);
              der(edge) = 3*der(T[7, 1]);
            """
        );
        using var simulation = new Simulation(
            translation.Compiled(),
            new SimulationOptions
            {
                StopTime = 1,
                Tolerance = 1e-9,
                Select = ["edge"],
            }
        );
        simulation.Run();
        double left = Math.Exp(-50 * 4 * (1 - Math.Cos(Math.PI / 60)));
        static double Shape(int i, int j) => Math.Cos(Math.PI * (i - 0.5) / 60) * Math.Cos(Math.PI * (j - 0.5) / 60);
        foreach (int j in (int[])[1, 2, 20, 59, 60])
        {
            Assert.Equal(left * Shape(12, j), simulation[FormattableString.Invariant($"T[12,{j}]")], 1e-6);
            Assert.Equal(2 * (1 - left) * Shape(5, j), simulation[FormattableString.Invariant($"lost[{j}]")], 1e-6);
        }

        Assert.Equal(3 * (left - 1) * Shape(7, 9), simulation["inside"], 1e-6);
        Assert.Equal(3 * (left - 1) * Shape(7, 1), simulation["edge"], 1e-6);
    }

    [Fact]
    public void AFailureOutsideTheSlotsNamesItsMember()
    {
        ModelProgram program = Translate(
                """
                Real x[1200](start = {if i == 700 then 0.5 else 10 for i in 1:1200}, each fixed = true), y[1200](each start = 0, each fixed = true);
                equation der(x) = -0.001*x .- 1; der(y) = sqrt(x);
                """
            )
            .Compiled();
        Diagnostic error = Assert
            .Throws<EqSimException>(() => program.Run(new SimulationOptions { StopTime = 1, Select = ["x[1]"] }))
            .Error;
        Assert.Contains("[700]", error.Message);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("bdf")]
    public void ThreadsChangeNoBit(string solver)
    {
        double[] Final(int threads)
        {
            using var simulation = new Simulation(
                Line.Value,
                new SimulationOptions
                {
                    StopTime = 0.2,
                    Solver = solver,
                    Threads = threads,
                    Select = ["x[1]"],
                }
            );
            simulation.Run();
            return
            [
                .. Enumerable.Range(1, 33_003).Select(index => simulation[FormattableString.Invariant($"x[{index}]")]),
            ];
        }

        Assert.Equal(Final(1), Final(2));
    }

    [Fact]
    public void ThreadsChangeNoBitWhereTheStatesComeInSections()
    {
        ModelProgram program = Translate(
                """
                Real s[16501](start = {sin(i) for i in 1:16501}, each fixed = true), v[16501](each start = 0, each fixed = true);
                equation der(s) = v; der(v[1]) = 1; der(v[2:end]) = s[1:end - 1] - s[2:end];
                """
            )
            .Compiled();
        double[] Final(int threads)
        {
            using var simulation = new Simulation(
                program,
                new SimulationOptions
                {
                    StopTime = 0.2,
                    Threads = threads,
                    Select = ["s[1]"],
                }
            );
            simulation.Run();
            return
            [
                .. Enumerable.Range(1, 16_501).Select(index => simulation[FormattableString.Invariant($"v[{index}]")]),
            ];
        }

        Assert.Equal(Final(1), Final(3));
    }

    private static Lazy<ModelProgram> Line { get; } =
        new(() =>
            Translate(
                    """
                    Real x[33003](start = {sin(i) for i in 1:33003}, each fixed = true);
                    equation der(x[1]) = 1; der(x[2:end]) = x[1:end - 1] - x[2:end].^3;
                    """
                )
                .Compiled()
        );
}

using System.Numerics;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Studies;

namespace EqSim.Hosting.Tests;

public sealed class LinearizationTests : StudyTest
{
    [Theory]
    [InlineData("c = 3*b", true)]
    [InlineData("c + sin(c) = a", true)]
    [InlineData("c = 3*other", false)]
    public void AParameterThatInitialisationComputesFromAnInputIsRefused(string equation, bool isRefused)
    {
        LoadedModel model = Load(
            $"parameter Real a = 2, other = 1, b = a^2, c(fixed = false), d(fixed = false); Real x; "
                + $"initial equation d = 2*a; x = d; {equation}; equation der(x) = b + c - x;"
        );
        RefusesOrGives(model, "a", isRefused ? null : 4);
    }

    [Theory]
    [InlineData("output Real y = gain*at(line, u + time);", "slope", true)]
    [InlineData("parameter Real read = at(line, u); output Real y = gain*read;", "slope", true)]
    [InlineData("output Real y = gain*at(line, u + time);", "gain", false)]
    [InlineData("output Real y = slope*time;", "slope", false)]
    public void AnExternalObjectThatIsMadeFromAnInputIsRefused(string rest, string input, bool isRefused)
    {
        Exception? failure = Record.Exception(() =>
            Load(Lookup + rest).Linearize(new() { Simulation = Quiet, Inputs = [input] })
        );
        Assert.Equal(isRefused ? StudyCodes.UnfollowedParameter : null, ((EqSimException?)failure)?.Error.Code);
    }

    [Theory]
    [InlineData("when initial() then d = 3*a; end when;", true)]
    [InlineData("when time > 5 then d = 0; end when; initial equation d = a;", true)]
    [InlineData("when initial() then d = other; end when;", false)]
    public void ADiscreteVariableThatBeginsWithAnInputIsRefused(string rest, bool isRefused)
    {
        LoadedModel model = Load(
            $"parameter Real a = 2, other = 1; discrete Real d; Real x(start = 0, fixed = true); "
                + $"equation der(x) = 5*a + d - x; {rest}"
        );
        RefusesOrGives(model, "a", isRefused ? null : 5);
    }

    [Fact]
    public void ALadderThatIsMadeSteepKeepsItsSlopesWhereAllIsZero()
    {
        LoadedModel ladder = Load(
            """
            parameter Real R = 1;
            input Real u(start = 0);
            Real v[12], i[12];
            equation
              u - v[1] = R*i[1];
              for k in 2:12 loop v[k - 1] - v[k] = R*i[k]; i[k - 1] - i[k] = v[k - 1]; end for;
              v[12] = i[12];
            """
        );
        var steep = new SteepSource(ladder);
        double ratio = 5001 + Math.Sqrt((5001.0 * 5001) - 1);
        Assert.Equal(
            1,
            steep.Linearize(new() { Simulation = Quiet, Outputs = ["v[6]"] }).D[0][0] * Math.Pow(ratio, 6),
            1e-9
        );
    }

    [Theory]
    [InlineData("1e-12", "root(1e12*u)", 0.5e12)]
    [InlineData("1e-12", "root(1 + u)", 0.5)]
    [InlineData("1e-12", "cubed(u)", 3e-24)]
    [InlineData("1e-12", "offset(u)", 1)]
    public void DifferencesSuitTheSizeOfASmallArgument(string start, string output, double slope)
    {
        LinearModel linear = Load(
                $"""
                pure function power input Real x, n; output Real y; external "C#" y = System.Math.Pow(x, n); end power;
                function root input Real x; output Real y = power(x, 0.5); algorithm end root;
                function cubed input Real x; output Real y = power(x, 7)/1e-48*3/7; algorithm end cubed;
                pure function offset input Real x; output Real y; external "C#" y = System.Math.Exp(x); end offset;
                input Real u(start = {start});
                output Real y = {output};
                """
            )
            .Linearize(new() { Simulation = Quiet });
        Assert.Equal(1, linear.D[0][0] / slope, 1e-7);
    }

    [Fact]
    public void TheMatricesAreThePartialDerivativesAtTheStartValues()
    {
        LinearModel linear = Linearize(
            """
            input Real u(start = 2), w(start = 3);
            output Real y = a*b + u^2, gain = 5*w;
            Real a(start = 0.5, fixed = true), b(start = 4, fixed = true);
            equation der(a) = b; der(b) = -sin(a)*u + w/b;
            """
        );
        Assert.Equal(["a", "b", "u", "w", "y", "gain"], [.. linear.States, .. linear.Inputs, .. linear.Outputs]);
        Near(
            [
                [0, 1],
                [-2 * Math.Cos(0.5), -3.0 / 16],
            ],
            linear.A,
            1e-15
        );
        Near(
            [
                [0, 0],
                [-Math.Sin(0.5), 0.25],
            ],
            linear.B,
            1e-15
        );
        Near(
            [
                [4, 0.5],
                [0, 0],
            ],
            linear.C
        );
        Near(
            [
                [4, 0],
                [0, 5],
            ],
            linear.D
        );
        Assert.Equal([0.5, 4, 2, 3, 6, 15], [.. linear.StateValues, .. linear.InputValues, .. linear.OutputValues]);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void APendulumOfIndexThreeHasItsClosedForm()
    {
        LinearModel linear = Linearize(Pendulum);
        Assert.Equal(["x", "vx"], linear.States);
        Near(
            [
                [0, 1],
                [-9.81 / 2, -0.2],
            ],
            linear.A
        );
        Near(
            [
                [0],
                [1.0 / 3],
            ],
            linear.B
        );
        Near(
            [
                [1, 0],
            ],
            linear.C
        );
        Assert.Empty(linear.Zeros);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void APushedPendulumIsLinearisedInTheStatesThatSuitItsAngle()
    {
        // It rests where the push and the weight add up along the rod, and swings there as under a stronger gravity.
        LinearModel linear = Linearize(
            Pendulum.Replace("push(start = 0)", "push(start = 90)"),
            new() { IsSteady = true }
        );
        Assert.Equal("y", linear.States[0]);
        double frequency = Math.Sqrt((double.Hypot(30, 9.81) / 2) - 0.01);
        Near([new(-0.1, frequency), new(-0.1, -frequency)], linear.Poles);
    }

    [Fact]
    public void SlopesPassThroughLinearAndNonlinearLoops()
    {
        LinearModel linear = Linearize(
            """
            input Real u(start = 1); output Real z(start = 0.5); Real x(start = 1, fixed = true), p, q;
            equation z^3 + z = x + u; x*p + q = z; p - 2*q = u; der(x) = p;
            """
        );

        // z = 1 and dz = (dx + du)/4; p = (2 z + u)/(2 x + 1).
        Near(
            [
                [(0.5 / 3) - (2.0 / 3)],
            ],
            linear.A,
            1e-9
        );
        Near(
            [
                [1.5 / 3],
            ],
            linear.B,
            1e-9
        );
        Near(
            [
                [0.25],
            ],
            linear.D,
            1e-9
        );
    }

    [Fact]
    public void ALaterPointIsSimulatedTo()
    {
        LinearModel linear = Linearize(
            "Real x(start = 1, fixed = true); equation der(x) = if time < 1 then -x^2 else -x^3;",
            new() { At = 3 }
        );
        Near(
            [
                [-3.0 / 8],
            ],
            linear.A,
            1e-8
        );
        Assert.Equal(3, linear.Time);
    }

    [Fact]
    public void AFunctionWithALoopIsDifferentiatedSymbolically()
    {
        const string Body = """
            function root input Real a; output Real r; algorithm r := a; for i in 1:integer(10*a) loop r := (r + a/r)/2; end for; end root;
            Real x(start = 4, fixed = true); equation der(x) = -root(x);
            """;
        Near(
            [
                [-0.25],
            ],
            Linearize(Body).A,
            1e-15
        );
        Assert.Empty(Warnings);

        ModelProgram compiled = new ModelLoader(new ModelSources([Files.PathOf("M.mo")], []), Executor.Compiled)
            .Load("M")
            .Program;
        var withoutDefinitions = new ModelProgram(
            compiled.Plan,
            new CompiledCode(
                new KernelCode?[compiled.Plan.Kernels.Length],
                [.. compiled.Definitions!.Select(function => (FunctionCode)function.Invoke)]
            )
        );
        Near(
            [
                [-0.25],
            ],
            new LoadedModel(withoutDefinitions, [], []).Linearize(new() { Simulation = Quiet }).A,
            1e-9
        );
        Assert.Equal([StudyCodes.Differenced], WarningCodes);
    }

    [Theory]
    [InlineData("noEvent(if x > 1 then root else -3*x)")]
    [InlineData("sqrt(noEvent(if x > 1 then x else 0)) - 3*x")]
    public void AnInfiniteSlopeOnABranchThatIsNotTakenDoesNoHarm(string rate) =>
        Near(
            [
                [-3],
            ],
            Linearize($"Real x(start = 0, fixed = true), root = sqrt(x); equation der(x) = {rate};").A
        );

    [Theory]
    [InlineData("product(cell.x for cell in cells)", 3, 2)]
    [InlineData("min(cell.x for cell in cells)", 1, 0)]
    [InlineData("if size(cells, 1) > 1 then cells[2].x^2 else 0", 0, 6)]
    public void SlopesComeThroughWhatIsReadOfAPopulation(string value, double byFirst, double bySecond) =>
        Near(
            [
                [byFirst, bySecond],
            ],
            Linearize(
                $"""
                model Cell parameter Real x0 = 1; Real x(start = x0, fixed = true); equation der(x) = 0; end Cell;
                dynamic Cell cells[:]; output Real y = {value};
                equation when sample(0, 1) then create cells(x0 = 2 + time); end when;
                """,
                new() { At = 1.5 }
            ).C
        );

    [Fact]
    public void AVariableThatDependsOnEveryStateIsNotTakenAsFixed()
    {
        LinearModel linear = Linearize(
            "Real x[1100](each start = 1, each fixed = true); output Real total = sum(x); equation der(x) = -x .- 1e-3*total^2;"
        );
        Assert.Equal(
            (-3.2, -2.2, 1),
            (Math.Round(linear.A[7][7], 12), Math.Round(linear.A[1099][3], 12), linear.C[0][500])
        );
    }

    [Fact]
    public void EachMemberOfAPopulationHasItsStates()
    {
        LinearModel linear = Linearize(
            """
            model Cell parameter Real k = 1; Real x(start = 1, fixed = true), feed; equation der(x) = feed - k*x; end Cell;
            dynamic Cell cells[:]; input Real u(start = 0); output Real total = sum(cell.x for cell in cells);
            equation when sample(0, 1) then create cells(k = 1 + time); end when;
            for cell in cells loop cell.feed = u - 10*total; end for;
            """,
            new() { At = 1.5 }
        );
        Assert.Equal(["cells[1].x", "cells[2].x"], linear.States);
        Near(
            [
                [-11, -10],
                [-10, -12],
            ],
            linear.A
        );
        Near(
            [
                [1],
                [1],
            ],
            linear.B
        );
        Near(
            [
                [1, 1],
            ],
            linear.C
        );
    }

    [Fact]
    public void ADamperToAMovingBaseKeepsItsZero()
    {
        TransferFunction channel = Linearize(
                "input Real base; output Real s; Real v, gap = s - base; equation der(s) = v; 2*der(v) = -12*gap - 10*der(gap);"
            )
            .Channel();
        Near([-1.2], channel.Zeros);
        Near([-2, -3], channel.Poles);
        Assert.Equal(5, channel.Gain, 1e-12);
        Assert.Equal([StudyCodes.StatesShifted], WarningCodes);
    }

    [Fact]
    public void AParameterCanBeTheInput()
    {
        LinearModel linear = Linearize(
            "parameter Real k = 3, twice = 2*k; Real x(start = k, fixed = true); equation der(x) = twice^2 - k*x;",
            new() { Inputs = ["k"], Outputs = ["x", "twice"] }
        );
        Near(
            [
                [24 - 3],
            ],
            linear.B
        );
        Near(
            [
                [0],
                [2],
            ],
            linear.D
        );
    }

    [Theory]
    [InlineData("input Real u; output Real i; Real v; equation v = u; i = 2*der(v);", StudyCodes.ImproperModel)]
    [InlineData("parameter Real u = 1; output Real i; Real v; equation v = u; i = 2*der(v);", StudyCodes.ImproperModel)]
    [InlineData("input Real u; Real x; equation der(x) = u - delay(x, 0.1);", StudyCodes.DelayInLinearModel)]
    [InlineData(
        "input Real u; Real x(start = 0, fixed = true); equation der(x) = u - sqrt(x);",
        StudyCodes.NoDerivative
    )]
    [InlineData(
        "input Real u; Real x(start = 0, fixed = true), z; equation der(x) = z + u; z^3 + z^5 = x;",
        StudyCodes.NoDerivative
    )]
    [InlineData("Real u, x; equation der(x) = u; u = x;", StudyCodes.BadStudy)]
    public void WhatHasNoStateSpaceFormIsRefused(string body, int code) =>
        Assert.Equal(code, Assert.Throws<EqSimException>(() => Linearize(body, new() { Inputs = ["u"] })).Error.Code);

    [Theory]
    [InlineData("-abs(x)", true)]
    [InlineData("if x > 0 then -x else 0", true)]
    [InlineData("-sign(x)", true)]
    [InlineData("-x*abs(x)", false)]
    [InlineData("-x*sqrt(x^2 + x^4)", false)]
    [InlineData("-x^3 + delay(sin(time), 1)", false)]
    public void ACornerAtThePointIsReported(string rate, bool isCorner)
    {
        Linearize($"Real x(start = 0, fixed = true); equation der(x) = {rate};");
        Assert.Equal(isCorner ? [StudyCodes.NotSmooth] : [], WarningCodes);
    }

    [Theory]
    [InlineData("discrete Real c; equation when sample(0, 0.5) then c = 3*(r - x); end when; der(x) = c - x;")]
    [InlineData("Real c; equation c = 3*(sample(r, Clock(0.5)) - sample(x)); der(x) = hold(c) - x;")]
    public void ASampledLoopHasItsClosedForm(string rest)
    {
        LinearModel linear = Linearize(
            "input Real r(start = 4); output Real x(start = 0, fixed = true); " + rest,
            new() { IsSampled = true }
        );
        double decay = Math.Exp(-0.5);
        double pole = decay - (3 * (1 - decay));
        Assert.Equal(0.5, linear.SampleTime);
        Assert.Equal(3, linear.OutputValues[0], 1e-12);
        Assert.Equal(pole, linear.Poles.MaxBy(root => root.Magnitude).Real, 1e-12);
        Assert.Equal(
            0,
            (linear.Channel().At(1).Value - (3 * (1 - decay) / (Complex.Exp(new Complex(0, 0.5)) - pole))).Magnitude,
            1e-12
        );
    }

    // From one tick to the next, x becomes x + 0.2 (r - x). The times of the ticks are rounded by more than a billionth
    // of their period.
    [Theory]
    [InlineData(10000000.1)]
    [InlineData(10000000.2)]
    [InlineData(1700000000.3)]
    public void ASampledLoopIsTheSameFarFromTimeZero(double start)
    {
        LinearModel linear = Load(
                "input Real r; output Real x(start = 0, fixed = true); discrete Real c; equation der(x) = c; when sample(0, 0.1) then c = 2*(r - x); end when;"
            )
            .Linearize(new() { IsSampled = true, Simulation = Quiet with { StartTime = start } });
        Assert.Equal(0.8, linear.Poles[0].Real, 1e-5);
    }

    [Theory]
    [InlineData("DistillationColumn", 1)]
    [InlineData("Rectifier", 0.003)]
    [InlineData("ModelVersions", 0.03)]
    public void TheMatrixOfAnExampleAgreesWithDifferencesOfARun(string example, double time)
    {
        const double Step = 1e-6;
        LoadedModel model = new ModelLoader(new ModelSources([], []), Executor.Interpreted).Load(
            $"EqSim.Examples.{example}"
        );
        SimulationOptions options = Quiet with { Tolerance = 1e-8 };
        LinearModel linear = model.Linearize(new() { At = time, Simulation = options });
        using Simulation run = model.CreateSimulation(options);
        run.AdvanceTo(time);
        double[] Rates(int state, double change)
        {
            foreach (var (index, name) in linear.States.Index())
            {
                run[name] = linear.StateValues[index] + (index == state ? change : 0);
            }

            return [.. linear.States.Select(name => run[$"der({name})"])];
        }

        double[][] columns =
        [
            .. linear.States.Select(
                (_, state) =>
                    Rates(state, Step)
                        .Zip(Rates(state, -Step), (above, below) => (above - below) / (2 * Step))
                        .ToArray()
            ),
        ];
        Near([.. linear.States.Select((_, row) => Array.ConvertAll(columns, column => column[row]))], linear.A, 1e-5);
    }

    [Fact]
    public void ThePlantOfMultiRateControlIsLinearisedAtRest()
    {
        LinearModel linear = MultiRateControl().Linearize(new() { IsSteady = true, Simulation = Quiet });
        Assert.Equal(2, linear.OutputValues[0], 1e-12);
        Assert.Equal(4, linear.OutputValues[1], 1e-12);

        // The pump's lag of 0.2 s, and the slope of sqrt(level)/4 at 4.
        Near([-1.0 / 16, -5], linear.Poles);
        Assert.Equal([StudyCodes.HeldFixed], WarningCodes);
    }

    [Fact]
    public void TheSampledModelOfMultiRateControlForetellsASmallStep()
    {
        const double Step = 1e-5;
        LoadedModel model = MultiRateControl();
        LinearModel linear = model.Linearize(
            new()
            {
                IsSampled = true,
                Inputs = ["wanted"],
                Outputs = ["level"],
                Simulation = Quiet,
            }
        );
        Assert.Equal(1, linear.SampleTime);
        Assert.Equal(0, linear.Channel().At(1e-9).Decibels, 1e-7);

        // The example itself, brought to rest, with the wanted level raised just before a slow tick.
        using Simulation run = Load(
                """
                input Real raise(start = 0);
                extends EqSim.Examples.MultiRateControl(levelError(u = wanted + raise - level));
                """
            )
            .CreateSimulation(Quiet with { StopTime = 420, Tolerance = 1e-13 });
        run.AdvanceTo(399.99);
        run["raise"] = Step;
        double[] state = new double[linear.States.Count];
        for (int tick = 0; tick < 15; tick++)
        {
            run.AdvanceTo(400 + tick);
            Assert.Equal((run["level"] - 4) / Step, state.Zip(linear.C[0], (x, c) => x * c).Sum(), 1e-5);
            state = [.. linear.A.Select((row, i) => row.Zip(state, (a, x) => a * x).Sum() + linear.B[i][0])];
        }
    }

    [Theory]
    [InlineData("discrete Real c; equation when sample(0, T) then c = k*T - x; end when; der(x) = c - x;")]
    [InlineData("Real c; equation c = k*T - sample(x, Clock(T)); der(x) = hold(c) - x;")]
    [InlineData("Real c; equation c = k*interval() - sample(x, Clock(T)); der(x) = hold(c) - x;")]
    public void ThePeriodMayBeAnInput(string rest)
    {
        LinearModel linear = Linearize(
            "parameter Real T = 0.5, k = 3; output Real x(start = 0, fixed = true); " + rest,
            new() { IsSampled = true, Inputs = ["T", "k"] }
        );

        // From one tick to the next, x becomes a x + (1 - a)(k T - x), with a = exp(-T). At rest, the change of a has
        // no effect.
        double a = Math.Exp(-0.5);
        int x = linear.States.ToList().IndexOf("x");
        Assert.Equal(0.5, linear.SampleTime);
        Near(
            [
                [(2 * a) - 1, 3 * (1 - a), 0.5 * (1 - a)],
            ],
            [
                [linear.A[x][x], .. linear.B[x]],
            ],
            1e-9
        );
    }

    [Theory]
    [InlineData("discrete Real c; equation when sample(5, 0.5) then c = 3*(r - x); end when; der(x) = c - x;")]
    [InlineData("Real c; equation c = 3*sample(r - x, shiftSample(Clock(1, 2), 10)); der(x) = hold(c) - x;")]
    public void TicksThatHaveNotBegunAreNotPassedOver(string rest)
    {
        string body = "input Real r(start = 4); output Real x(start = 0, fixed = true); " + rest;
        Load(body).FindSteadyState(new() { Simulation = Quiet });
        Assert.Equal([StudyCodes.HeldFixed], WarningCodes);
        Assert.Equal(
            StudyCodes.BadStudy,
            Assert.Throws<EqSimException>(() => Linearize(body, new() { IsSampled = true })).Error.Code
        );

        // From one tick to the next, x becomes a x + 3 (1 - a)(r - x), with a = exp(-0.5).
        Warnings.Clear();
        LinearModel linear = Linearize(body, new() { IsSampled = true, At = 4.75 });
        Assert.Equal(3, linear.OutputValues[0], 1e-9);
        Assert.Equal((4 * Math.Exp(-0.5)) - 3, linear.Poles.MaxBy(pole => pole.Magnitude).Real, 1e-9);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void APatternThatMatchesNoInputIsRefused() =>
        Assert.Equal(
            StudyCodes.BadStudy,
            Assert
                .Throws<EqSimException>(() =>
                    Linearize(
                        "parameter Real k1 = 1; output Real x(start = 0, fixed = true); equation der(x) = k1 - x;",
                        new() { Inputs = ["k*"] }
                    )
                )
                .Error.Code
        );

    private static LoadedModel MultiRateControl() =>
        new ModelLoader(new ModelSources([], []), Executor.Interpreted).Load("EqSim.Examples.MultiRateControl");

    private LinearModel Linearize(string body, LinearizationOptions? options = null) =>
        Load(body).Linearize((options ?? new()) with { Simulation = Quiet });

    private void RefusesOrGives(LoadedModel model, string input, double? gain)
    {
        LinearModel Linearize() => model.Linearize(new() { Simulation = Quiet, Inputs = [input] });
        if (gain is { } expected)
        {
            Near(
                [
                    [expected],
                ],
                Linearize().B
            );
            Assert.Empty(Warnings);
        }
        else
        {
            Assert.Equal(StudyCodes.UnfollowedParameter, Assert.Throws<EqSimException>(Linearize).Error.Code);
        }
    }

    private sealed class SteepSource(LoadedModel ladder) : ISimulationSource
    {
        public string Fingerprint => ((ISimulationSource)ladder).Fingerprint;

        public Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null)
        {
            Simulation simulation = ladder.CreateSimulation(options, sink);
            simulation["R"] = 1e4;
            return simulation;
        }
    }
}

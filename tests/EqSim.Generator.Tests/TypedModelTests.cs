using EqSim.Equations;

namespace EqSim.Generator.Tests;

public sealed class TypedModelTests
{
    internal const string Decay =
        "model Decay parameter Real k = 1 \"Rate <of> decay\"; parameter Real half = log(2) / k; Real x(start = 1, fixed = true); equation der(x) = -k * x; end Decay;";

    private static readonly UserProject Plant = new(
        """
        package Site
          type Mode = enumeration(off, low, high);
          model Cell parameter Real c = 1; Real y = c * time; end Cell;
          model Plant
            parameter Integer n = 2;
            parameter Integer count = 1;
            parameter Boolean on = false;
            parameter String label = "none";
            parameter Mode mode = Mode.off;
            parameter Real A[2, 2] = [1, 2; 3, 4];
            Cell cells[n], spare;
            Real total = sum(cells.y) + spare.y + sum(A) + count + (if on then 100 else 0) + 1000 * Integer(mode) + (if label == "big" then 10000 else 0);
          end Plant;
        end Site;
        """
    );

    [Fact]
    public void AModelIsOneExpressionAway() =>
        AssertClose(
            [Math.Exp(-2), Math.Exp(-3), 1, Math.Log(2) / 4],
            new UserProject(Decay).Evaluate(
                """return [new Decay { k = 2 }.Simulate()["x"][^1], new Decay().Simulate(3)["x"][^1], new Decay().k, new Decay { k = 4 }.half];"""
            )
        );

    [Fact]
    public void TheElementsOfLongArraysAreMembersToo() =>
        AssertClose(
            [5000, 70, 9, 2 * 7, 5000 + 6 + (90 * 70) + 8],
            new UserProject(
                """
                model Farm
                  model Cell parameter Real c = 1; Real x(start = 0, fixed = true); equation der(x) = c; end Cell;
                  parameter Real A[90, 70] = ones(90, 70);
                  Cell cells[5000];
                  Real total = sum(cells.c) + sum(A);
                end Farm;
                """
            ).Evaluate(
                """
                var farm = new Farm();
                farm.cells[41].c = 7;
                farm["A[90,2]"] = 9;
                using var run = farm.Start(new() { StopTime = 2 }, records: false);
                run.Finish();
                return [farm.cells.Count, farm.A[3].Count, farm.A[89][1], run.cells[41].x, run.total];
                """
            )
        );

    [Fact]
    public void AModelWithModesMembersAndMessagesRunsAsGeneratedCode() =>
        AssertClose(
            [0.25 + 0.5 + (2 * 0.5), 1],
            new UserProject(
                """
                model Shop
                  model Guest Real age(start = 0, fixed = true); equation der(age) = 1; end Guest;
                  dynamic Guest guests[:]; input message Integer bell; Real served(start = 0, fixed = true);
                equation
                  when initial() then send bell(1) after 0.25; send bell(1) after 0.5; end when;
                  when received(bell) then create guests(); end when;
                  dynamic if size(guests, 1) < 2 then der(served) = size(guests, 1); else der(served) = 3; end if;
                end Shop;
                """
            ).Evaluate(
                """using var run = new Shop().Start(); run.Finish(); return [run.served, run.Simulation.Statistics.IsCompiled ? 1 : 0];"""
            )
        );

    [Fact]
    public void MembersWithPastsClocksInboxesPopulationsAndPairsRunAsGeneratedCode() =>
        AssertClose(
            [0.75 + 0.25, 0.9 + 0.3, 2 * 0.25, 2 * 0.5, 1, 1],
            new UserProject(
                """
                model Yard
                  model Crate Real age(start = 0, fixed = true); equation der(age) = 1; end Crate;
                  model Truck
                    input message Integer load; dynamic Crate crates[:];
                    Real x(start = 0, fixed = true), late = delay(x, 0.25), stored = sum(crates.age);
                    Real taken = sample(x, Clock(3, 10)), seen = hold(taken);
                  equation
                    der(x) = 1;
                    when received(load) then create crates(); end when;
                  end Truck;
                  dynamic Truck trucks[:]; output message Integer order;
                  Real late = sum(trucks.late), seen = sum(trucks.seen), stored = sum(trucks.stored);
                  Real spread = sum(sum(abs(a.x - b.x) for b in trucks) for a in trucks);
                  Real close = sum(truck.x for truck in near(trucks.x, 1, 0.2));
                equation
                  for truck in trucks loop connect(order, truck.load); end for;
                  when {initial(), time > 0.5} then create trucks(); end when;
                  when time > 0.75 then send order(1); end when;
                end Yard;
                """
            ).Evaluate(
                """
                using var run = new Yard().Start();
                run.Finish();
                return [run.late, run.seen, run.stored, run.spread, run.close, run.Simulation.Statistics.IsCompiled ? 1 : 0];
                """
            )
        );

    [Fact]
    public void AnOldModelIsConvertedAlsoWhenItsStructureChangesDuringTheRun()
    {
        const string Library = """
            package Lib
              partial model Ramp parameter Real rate = 1; Real x(start = 0, fixed = true); equation der(x) = rate; end Ramp;
              annotation(version = "2", conversion(from(version = "1", script = "up.mos")));
            end Lib;
            """;
        const string Script = """
            convertClass("Lib.Slope", "Lib.Ramp");
            convertModifiers("Lib.Slope", {"k"}, {"rate=10*%k%"});
            """;
        const string Model = """
            model Old
              model Part extends Lib.Slope(k = 2); end Part;
              dynamic Part parts[:];
              Real total = sum(parts.x);
            equation
              when time > 0.5 then create parts(); end when;
              annotation(uses(Lib(version = "1")));
            end Old;
            """;
        var project = new UserProject(
            [
                new ModelText("/project/Lib.mo", Library),
                new ModelText("/project/up.mos", Script),
                new ModelText("/project/Old.mo", Model),
            ],
            []
        );

        AssertClose(
            [2 * 10 * 0.5],
            project.Evaluate("using var run = new Old().Start(); run.Finish(); return [run.total];")
        );
    }

    [Fact]
    public void AnExternalMethodIsCalledByName() =>
        AssertClose(
            [Math.Sin(1), 4],
            new UserProject(
                """
                model Calls
                  function root input Real u; output Real y; external "C#" y = System.Math.Cbrt(u); end root;
                  function parse input String text; output Integer n; output Boolean isValid; external "C#" isValid = System.Int32.TryParse(text, n); end parse;
                  Real y = root(sin(time)^3); parameter Integer n = parse("4");
                end Calls;
                """
            ).Evaluate("""return [new Calls().Simulate()["y"][^1], new Calls().n];""")
        );

    [Fact]
    public void ParametersHaveTheirTypesAndTheirHierarchy() =>
        AssertClose(
            [1 + 5 + 7 + 40 + 3 + 100 + 3000 + 10000, 2, 3, 5, 4],
            Plant.Evaluate(
                """
                var plant = new Site.Plant { count = 3, on = true, label = "big", mode = Site.Plant.ModeKind.high, A = [[10, 10], [10, 10]], cells = { [1] = { c = 5 } }, spare = { c = 7 } };
                using var run = plant.Start();
                run.Finish();
                return [run.total, plant.n, new Site.Plant().A[1][0], run.cells[1].y, new Site.Plant().label.Length];
                """
            )
        );

    [Theory]
    [InlineData("new Site.Plant { n = 3 }")]
    [InlineData("new Site.Plant().A[0][0] = 1")]
    [InlineData("new Site.Plant().Start().total = 1")]
    public void WhatCouldHaveNoEffectDoesNotCompile(string expression) =>
        Assert.Contains(Plant.With($"_ = {expression}; return [];").GetDiagnostics(), error => error.Id == "CS0200");

    [Theory]
    [InlineData("new Site.Plant { A = [[1, 2]] }")]
    [InlineData("new Site.Plant { [\"n\"] = 3 }")]
    [InlineData("new Site.Plant { spare = { c = double.NaN } }")]
    public void AnUnfitValueIsRefusedAtOnce(string expression) =>
        Assert.Equal(
            FailureKind.Usage,
            Assert.Throws<EqSimException>(() => Plant.Evaluate($"_ = {expression}; return [];")).Kind
        );

    [Fact]
    public void ARunTakesInputsAndCallsItsHooks()
    {
        const string Tank = """
            model Tank
              input Real inflow;
              output Real level(start = 0, fixed = true);
            equation
              der(level) = inflow;
              when level > 4 then reinit(level, 0); end when;
            end Tank;
            """;
        AssertClose(
            [1, 2.5, 4, 0, 1, 3],
            new UserProject(Tank).Evaluate(
                """
                using var run = new Tank { inflow = 1 }.Start(new() { StopTime = 3 });
                double when = 0, before = 0, after = -1;
                run.BeforeEvent += e => { if (e.Cause == EqSim.EventCause.State && when == 0) { (when, before) = (e.Time, run.level); } };
                run.AfterEvent += e => { if (e.Time == when) { after = run.level; } };
                run.AdvanceTo(1);
                double first = run.level;
                run.inflow = 2;
                while (run.Step()) { }
                return [first, when, before, after, run.level, run.Result.Time[^1]];
                """
            )
        );
    }

    [Fact]
    public void AwkwardNamesAreHarmless() =>
        AssertClose(
            [1 + 2 + 3 + 4 + 5 + 6 + 7 + 8, 1, 2],
            new UserProject(
                """
                package namespace
                  function twice input Real Math; output Real double; algorithm double := Math; for i in 1:2 loop double := double + 0 * i; end for; end twice;
                  model Run
                    type E = enumeration(int, 'a b');
                    parameter Real int = 0, Simulate = 0, Run = 0, 'a b' = 0, a_b = 0, Root = 0, 'x"); //' = 0 "</summary>\n#error", get_int = 0;
                    parameter E value = E.int;
                    parameter Real Math = 0, v = 0, System = 0, Item = 0, flags[Boolean] = {1, 2};
                    Real Time = twice(time) * (int + Simulate + Run + 'a b' + a_b + Root + 'x"); //' + get_int) + sin(time * Math);
                  end Run;
                end namespace;
                model System Real x = 1; end System;
                model system Real Components = 2; end system;
                """
            ).Evaluate(
                """
                var model = new @namespace.Run_ { @int = 1, Simulate_ = 2, Run__ = 3, a_b = 4, a_b_ = 5, Root_ = 6, x______ = 7, _get_int = 8 };
                return [model.Simulate()["Time"][^1], new System_().Start().x, new system().Start().Components_];
                """
            )
        );

    [Fact]
    public void DescriptionsBecomeDocumentation() =>
        Assert.Contains(
            "Rate &lt;of&gt; decay",
            new UserProject(Decay)
                .Generated.GetTypeByMetadataName("Decay")
                .GetMembers("k")[0]
                .GetDocumentationCommentXml()
        );

    private static void AssertClose(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) < 1e-4);
}

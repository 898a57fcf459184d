using EqSim.Equations;

namespace EqSim.Language.Tests.Flattening;

public class StructureTests
{
    private const string Parts = """
        connector Pin Real v; flow Real i; end Pin;
        model Car parameter Real m = 1, push[2] = {0, m}; parameter Integer n = 1; Real x(start = 0), load[n] = fill(m, n); Pin p; equation p.i = m; end Car;
        record Job Real born; end Job;
        """;

    [Fact]
    public void OnlyTheActiveBranchOfADynamicIfExists()
    {
        var run = new Run(
            "Pin a, b; Real y; equation dynamic if time > 2 then connect(a, b); elseif time > 1 then y = 1; a.v = 0; else y = 2; end if;"
        );
        Flat first = run.Flatten();
        Assert.Equal(["a.i = 0", "b.i = 0", "y = 2"], first.Equations());
        Assert.Equal([false, false], first.Model.Structure.Switches.Select(found => found.Holds));

        run.True.Add(first.Model.Structure.Switches[0].Name);
        Flat second = run.Flatten();
        Assert.Contains("a.v = b.v", second.Equations());
        Assert.True(Assert.Single(second.Model.Structure.Switches).Holds);
    }

    [Fact]
    public void ADynamicComponentComesWithItsConnectionsAndOverrides()
    {
        var run = new Run("dynamic Car car if time < 1; Car other; equation connect(car.p, other.p);")
        {
            Overrides = { ["car.m"] = "5" },
        };
        Flat without = run.Flatten();
        Assert.Contains("other.p.i = 0", without.Equations());
        Assert.Empty(without.Model.Structure.Units);

        run.True.Add(Assert.Single(without.Model.Structure.Switches).Name);
        Flat with = run.Flatten();
        Assert.Contains("car.p.i + other.p.i = 0", with.Equations());
        Assert.Equal(["car"], with.Model.Structure.Units);
        Assert.Equal(5, with["car.m"]);
    }

    [Fact]
    public void AMemberGetsConstantsDirectlyAndOtherValuesThroughParameters()
    {
        var run = new Run(
            """
            dynamic Car cars[:](m = 9);
            Real mass = sum(c.m for c in cars), total[2] = sum(c.push for c in cars);
            equation
            when time > 1 then create cars(m = 2*time, n = 3, x(start = time, fixed = true)); create cars(); end when;
            """
        );
        Flat empty = run.Flatten();
        CreateAction[] creates = [.. empty.Model.Actions.OfType<CreateAction>()];
        empty.Time = 4;
        Assert.Equal([8, 4], creates[0].Values.Select(empty.Evaluate));
        Assert.Equal([0, 0, 0], [empty["mass"], .. empty.Values("total")]);

        run.Members.AddRange([creates[1].Site, creates[0].Site]);
        Flat two = run.Flatten();
        two.Given["cars[2].$1"] = 8;
        two.Given["cars[2].$2"] = 4;
        Assert.Equal([17, 17, 4], [two["mass"], two["total[2]"], two.Evaluate(two.Variable("cars[2].x").Start)]);
        Assert.Equal([8, 8, 8], two.Values("cars[2].load"));
        Assert.Equal([false, true], [two.Variable("cars[1].x").Fixed, two.Variable("cars[2].x").Fixed]);
        Assert.Equal(creates[0].Site, two.Model.Actions.OfType<CreateAction>().First().Site);
    }

    [Theory]
    [InlineData("for c in cars loop connect(c.p, hub); when c.x > 1 then remove c; end when; end for;")]
    [InlineData(
        "for i in 1:size(cars, 1) loop connect(cars[i].p, hub); when cars[i].x > 1 then remove cars[i]; end when; end for;"
    )]
    public void ALoopOverAPopulationNamesItsConditionsByMember(string loop)
    {
        var run = new Run($"dynamic Car cars[:]; Pin hub; equation when time > 1 then create cars(); end when; {loop}");
        run.Members.AddRange(Enumerable.Repeat(run.Flatten().Model.Actions.OfType<CreateAction>().Single().Site, 2));
        Flat flat = run.Flatten();
        Assert.Equal([1, 2], flat.Model.Actions.OfType<RemoveAction>().Select(remove => remove.Position.Value));
        Assert.EndsWith("|cars[2]", flat.Model.Variables[^1].Name, StringComparison.Ordinal);
        Assert.Contains("cars[1].p.i + cars[2].p.i - hub.i = 0", flat.Equations());
    }

    [Fact]
    public void AWhenBodyMayNameAMemberThatDoesNotExistYet()
    {
        var run = new Run(
            """
            dynamic Job queue[:]; Real oldest; Job copy;
            algorithm
            when time > 1 then create queue(born = time); end when;
            when size(queue, 1) > 0 then oldest := queue[1].born; copy := queue[end]; remove queue[1]; end when;
            """
        );
        Flat empty = run.Flatten();
        Assert.Equal(1, empty.Model.Actions.OfType<RemoveAction>().Single().Position.Value);
        string condition = empty.Model.Variables[^1].Name;
        empty.Given[condition] = 1;
        empty.Given[$"pre({condition})"] = 0;
        Assert.Contains(
            "'queue[1]' does not exist",
            Assert.Throws<EqSimException>(() => empty["oldest"]).Message,
            StringComparison.Ordinal
        );

        run.Members.Add(empty.Model.Actions.OfType<CreateAction>().Single().Site);
        Flat one = run.Flatten();
        one.Given["queue[1].$1"] = 7;
        one.Given[$"pre({condition})"] = 0;
        Assert.Equal([7, 7], [one["oldest"], one["copy.born"]]);
    }

    [Fact]
    public void ASizeThatCreateWorksOutDuringTheRunIsRefused()
    {
        var run = new Run("dynamic Car cars[:]; equation when time > 1 then create cars(n = integer(time)); end when;");
        run.Members.Add(run.Flatten().Model.Actions.OfType<CreateAction>().Single().Site);
        Assert.Equal(SemanticCodes.UnsupportedExtension, Assert.Throws<EqSimException>(run.Flatten).Error.Code);
    }

    [Fact]
    public void APlainIfBecomesDynamicOnRequest()
    {
        var run = new Run("Real x; equation if time < 1 then der(x) = -x; else x = 3; end if;");
        Flat merged = run.Flatten();
        Assert.Null(merged.Model.Structure);
        run.DynamicIf = Assert.Single(merged.Model.Equations).MergedFrom;
        Assert.Equal(["x = 3"], run.Flatten().Equations());
    }

    /// <summary>Plays the part of the runtime, for a model with at most one population.</summary>
    private sealed class Run(string body) : IStructure
    {
        private readonly ModelLibrary library = ModelLibrary.FromText($"{Parts}\nmodel M\n{body}\nend M;");

        public HashSet<string> True { get; } = [];

        public List<object> Members { get; } = [];

        public Dictionary<string, string> Overrides { get; } = [];

        public SourceSpan? DynamicIf { get; set; }

        public Flat Flatten() =>
            new(
                Flattener.Flatten(
                    library,
                    "M",
                    new FlattenOptions
                    {
                        Structure = this,
                        Overrides = Overrides,
                        UnrollsAll = true,
                    },
                    Decisions.None.With(DynamicIf is { } span ? [new MakeIfDynamic(span)] : [])
                )
            );

        public bool Holds(string switchName, Func<double, Func<string, double?>, bool> guess) =>
            True.Contains(switchName);

        public IReadOnlyList<object> MembersOf(string population) => Members;

        public bool HasAtLeast(string population, int count) => Members.Count >= count;
    }
}

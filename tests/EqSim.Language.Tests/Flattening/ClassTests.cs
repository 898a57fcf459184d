namespace EqSim.Language.Tests.Flattening;

public class ClassTests
{
    private const string Parts = """
        model Part parameter Real a = 1, b = 2; end Part;
        model Bigger extends Part(a = 10); parameter Real c = 3; end Bigger;
        """;

    [Fact]
    public void AConditionalPartOfAComponentCanBeReadWhileItIsPresent() =>
        Assert.Equal(3, Flat.Of("model A Real x = 3 if true; end A; A a; Real y = a.x;")["y"]);

    [Fact]
    public void AConstraintInAModifierMayHaveADescription() =>
        Assert.Equal(
            2,
            Flat.Of(
                "model A replaceable Real x = 1; end A; A a(redeclare replaceable Real x = 2 constrainedby Real \"X\");"
            )["a.x"]
        );

    [Fact]
    public void TheOutermostModifierWins()
    {
        var flat = Flat.Of("model Holder Bigger part(b = 20); end Holder; Holder holder(part.a = 100);", Parts);
        Assert.Equal([100, 20, 3], [flat["holder.part.a"], flat["holder.part.b"], flat["holder.part.c"]]);
    }

    [Fact]
    public void AModifierIsLookedUpWhereItIsWritten() =>
        Assert.Equal(7, Flat.Of("parameter Real b = 7; Part part(a = b);", Parts)["part.a"]);

    [Fact]
    public void ModifiersAreSplitOverNestedArraysUnlessTheyAreForEach()
    {
        var flat = Flat.Of(
            "model Row Part part[3]; end Row; Row row[2](part(a = {{1, 2, 3}, {4, 5, 6}}, each b = 9));",
            Parts
        );
        Assert.Equal([4, 3, 9], [flat["row[2].part[1].a"], flat["row[1].part[3].a"], flat["row[2].part[2].b"]]);
    }

    [Fact]
    public void ComponentsOfOneTypeKeepTheirOwnAttributesAndNeedNoEachForTheTypes()
    {
        var flat = Flat.Of(
            "package P = Base(T(min = 1)); P.T a[2] = {1, 2}, b(start = 3, min = 2) = 3, c[2](each start = 4) = {1, 2}, d = 1;",
            "package Base type T = Real(start = 5, unit = \"K\"); end Base;"
        );
        Assert.Empty(flat.Warnings);
        Assert.Equal(
            [(5, 1), (3, 2), (4, 1), (5, 1)],
            ((string[])["a[2]", "b", "c[1]", "d"])
                .Select(flat.Variable)
                .Select(variable => (variable.Start!.Value, variable.Min!.Value))
        );
    }

    [Fact]
    public void AnOuterComponentWithinAnArrayMeansTheInnerOneOfThatElement() =>
        Assert.Equal(
            [2, 3],
            Flat.Of(
                    "Room room[2](T = {1, 2}); Real y[2] = {room[2].wall.T, sum(room.wall.T)};",
                    "model Wall outer parameter Real T; end Wall; model Room inner parameter Real T; Wall wall; end Room;"
                )
                .Values("y")
        );

    [Fact]
    public void ElementsOfAnArrayCanDifferInSize()
    {
        var flat = Flat.Of(
            "model Line parameter Integer n; Real x[n] = 1:n; Real total = sum(x); end Line; Line line[2](n = {2, 4});"
        );
        Assert.Equal([3, 10], [flat["line[1].total"], flat["line[2].total"]]);
    }

    [Fact]
    public void ARedeclarationKeepsTheModifiersOfTheConstrainingTypeOnly()
    {
        var flat = Flat.Of(
            """
            model Holder replaceable Part part(a = 5) constrainedby Part(b = 6); end Holder;
            Holder holder(redeclare Bigger part(c = 7));
            """,
            Parts
        );
        Assert.Equal([10, 6, 7], [flat["holder.part.a"], flat["holder.part.b"], flat["holder.part.c"]]);
    }

    [Fact]
    public void ARedeclaredPackageChangesTheRecordsAndFunctionsOfItsBase()
    {
        var flat = Flat.Of(
            "Tank tank(redeclare package Medium = Gas(n = 3));",
            """
            partial package Base
              constant Integer n = 1;
              replaceable record State end State;
              replaceable partial function density input State state; output Real d; end density;
              function volume input State state; output Real v = 1/density(state); end volume;
            end Base;
            package Gas
              extends Base;
              redeclare record extends State Real x[n]; end State;
              redeclare function extends density algorithm d := sum(state.x)*n; end density;
            end Gas;
            model Tank
              replaceable package Medium = Base;
              Medium.State state(x = fill(time, Medium.n));
              Real v = Medium.volume(state);
            end Tank;
            """
        );
        flat.Time = 2;
        Assert.Equal(1.0 / 18, flat["tank.v"]);
    }

    [Fact]
    public void AnOuterComponentIsTheNearestInnerOne()
    {
        var flat = Flat.Of(
            """
            model User outer Part world; Real y = world.a; end User;
            model Island inner Part world(a = 5); User user; end Island;
            inner Part world(a = 4); User user; Island island;
            """,
            Parts
        );
        Assert.Equal([4, 5], [flat["user.y"], flat["island.user.y"]]);
    }

    [Fact]
    public void AMissingInnerIsAddedWithAWarning()
    {
        var flat = Flat.Of("model User outer Part world; Real y = world.b; end User; User first, second;", Parts);
        Assert.Equal(2, flat["second.y"]);
        Assert.Equal(SemanticCodes.MissingInner, Assert.Single(flat.Warnings).Code);
    }

    [Fact]
    public void AFunctionNamedThroughAComponentSeesItsParameters() =>
        Assert.Equal(
            12,
            Flat.Of(
                "model World parameter Real g = 1; function pull = scale(k = g); end World; World world(g = 4); Real y = world.pull(3);",
                "function scale input Real x, k; output Real y = k*x; end scale;"
            )["y"]
        );

    [Fact]
    public void ARecordValueGivesWayToAnOuterModifierOfItsField()
    {
        var flat = Flat.Of(
            "record R Real a, b = 2*a; end R; model Holder parameter R r = R(a = 3); end Holder; Holder first, second(r(a = 5));"
        );
        Assert.Equal([3, 6, 5], [flat["first.r.a"], flat["first.r.b"], flat["second.r.a"]]);
    }

    [Theory]
    [InlineData("constant Real c[3] = {1, 2*c[1], 2*c[2]}; Real y = c[3];", 4)]
    [InlineData("model B Real x[3]; end B; B none[0]; Real y = size(none.x, 2);", 3)]
    [InlineData("constant Integer d = 2; Real y = size(cat(d, [1, 2], [3]), 2);", 3)]
    [InlineData("model B Real x = 5, other = 1; end B; record R Real x; end R; B b; R r = R(b); Real y = r.x;", 5)]
    [InlineData(
        "model B constant Real c = 2; function f input Real x; output Real y = c*x; end f; Real z = f(3); end B; B b[2]; Real y = b[2].z;",
        6
    )]
    public void UnusualDeclarationsHaveTheirPlainMeaning(string body, double expected) =>
        Assert.Equal(expected, Flat.Of(body)["y"]);

    [Fact]
    public void AFunctionNeverTakesAConstantFromAnotherElement() =>
        Assert.Equal(
            SemanticCodes.UnsupportedConstruct,
            Flat.Error(
                "model B constant Real c; function f input Real x; output Real y = c*x; end f; Real z = f(3); end B; B b[2](c = {1, 2});"
            ).Code
        );

    [Fact]
    public void BreakRemovesAValueAComponentAndAConnection()
    {
        var flat = Flat.Of(
            "extends Base(x = break, break spare, break connect(a, b)); equation x = 5; b = 2;",
            """
            connector Signal = Real;
            model Spare Signal s; end Spare;
            model Base Real x = 1; Signal a = 1, b; Spare spare; equation connect(a, b); connect(a, spare.s); end Base;
            """
        );
        Assert.Equal(["a = 1", "x = 5", "b = 2"], flat.Equations());
    }

    [Fact]
    public void AClassInheritedTwiceCountsOnce() =>
        Assert.Equal(
            ["x = 1"],
            Flat.Of(
                    "extends Left; extends Right;",
                    "model Base Real x; equation x = 1; end Base; model Left extends Base; end Left; model Right extends Base; end Right;"
                )
                .Equations()
        );

    [Fact]
    public void ImportsReachConstantsUnderTheirNewNames() =>
        Assert.Equal(
            123,
            Flat.Of(
                "import P.a; import Q = P; import P.*; Real y = a + Q.b + c;",
                "package P constant Real a = 100, b = 20, c = 3; end P;"
            )["y"]
        );

    [Fact]
    public void TheCatalogListsCompleteModelsWithTheirAnnotations()
    {
        IReadOnlyList<ModelCandidate> found = ModelCatalog.List(
            ModelLibrary.FromText(
                """
                package P
                  partial model Base end Base;
                  record Data end Data;
                  model Good block Inside end Inside; annotation(experiment(StartTime = -1, StopTime = 2*3)); end Good;
                  model Bad annotation(__ModelicaAssociation(TestCase(shouldPass = false))); end Bad;
                end P;
                """
            )
        );
        Assert.Equal(
            [("P.Good", false, null), ("P.Good.Inside", true, null), ("P.Bad", false, (bool?)false)],
            found.Select(model => (model.Name, model.IsNested, model.ShouldPass))
        );
        Assert.Equal(new Equations.Experiment(StartTime: -1, StopTime: 6), found[0].Experiment);
    }

    [Fact]
    public void EachSettingOfAnExperimentIsInheritedByItself() =>
        Assert.Equal(
            new Equations.Experiment(StartTime: 1, StopTime: 8, Tolerance: 1e-9),
            Flat.Of(
                "extends Longer; annotation(experiment(Tolerance = 1e-9));",
                """
                model Base annotation(experiment(StartTime = 1, StopTime = 5, Tolerance = 1e-4)); end Base;
                model Longer extends Base; annotation(experiment(StopTime = 8)); end Longer;
                """
            ).Model.Experiment
        );
}

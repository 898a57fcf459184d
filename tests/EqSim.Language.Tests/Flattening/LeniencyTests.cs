using EqSim.Equations;

namespace EqSim.Language.Tests.Flattening;

/// <summary>What libraries do although the specification forbids it. In each model, y must come to 2.</summary>
public class LeniencyTests
{
    private const string Wide =
        "model Wide parameter Real p = 1; Real v = 1; end Wide; model Narrow Real v = 2; end Narrow;";

    public static TheoryData<string, string, int> BrokenRules =>
        new()
        {
            {
                "model Icon end Icon; package P extends Icon; constant Real c = 2; end P;",
                "Real y = P.c;",
                SemanticCodes.InvalidBase
            },
            {
                "model Base Real v = 2; end Base; block B extends Base; end B;",
                "B b; Real y = b.v;",
                SemanticCodes.InvalidBase
            },
            {
                "connector C Real e; Real area; flow Real f; end C;",
                "C c; Real y = c.area; equation c.e = 1; c.area = 2;",
                SemanticCodes.InvalidConnector
            },
            {
                "connector C Real e; flow Real f; output Real size; end C; model A C c(e = 1); end A; model B C c(f = 0, size = 2); end B;",
                "A a; B b; Real y = a.c.size; equation connect(a.c, b.c);",
                SemanticCodes.InvalidConnection
            },
            { "model A Real x = 1 if true; Real v = 2*x; end A;", "A a; Real y = a.v;", SemanticCodes.ConditionalUse },
            {
                "model Host model Guest Real v = 2; end Guest; Real x = 1; end Host;",
                "Host.Guest g; Real y = g.v;",
                SemanticCodes.InaccessibleName
            },
            {
                "partial package P replaceable record R Real v = 2; end R; end P;",
                "P.R r; Real y = r.v;",
                SemanticCodes.PartialClass
            },
            {
                "connector Out = output Real; model A parameter Out gain = 2; end A;",
                "A a; Real y = a.gain;",
                SemanticCodes.InvalidPrefix
            },
            {
                "model World parameter Real g = 1; end World; model A outer World world(g = 7); Real v = world.g; end A;",
                "inner World world(g = 2); A a; Real y = a.v;",
                SemanticCodes.InvalidModifier
            },
            {
                Wide
                    + "model H replaceable Wide part; end H; model Changed extends H(redeclare Narrow part); end Changed;",
                "Changed h; Real y = h.part.v;",
                SemanticCodes.InvalidRedeclaration
            },
            {
                """
                    package Newer constant Real c = 1; function added output Real z = 1; end added; end Newer;
                    package Older constant Real c = 2; end Older;
                    model H replaceable package Medium = Newer; Real v = Medium.c; end H;
                    """,
                "H h(redeclare package Medium = Older); Real y = h.v;",
                SemanticCodes.InvalidRedeclaration
            },
        };

    [Theory]
    [MemberData(nameof(BrokenRules))]
    public void ARuleIsAnErrorOnlyInTheTextOfTheModel(string classes, string body, int code)
    {
        var flat = Flat.Of(body, classes);

        Assert.Equal(2, flat["y"]);
        Assert.Equal(SemanticCodes.Tolerated, Assert.Single(flat.Warnings).Code);
        Assert.Equal(code, Flat.Error(classes + body).Code);
    }

    [Theory]
    [InlineData("model Cell model S Real v = 2; end S; M.Cell.S s; end Cell; M.Cell c; Real y = c.s.v;")]
    [InlineData("model A Real v = 2; end A; A a if true; Real y = a.v;")]
    [InlineData("connector In = input Real; model A In u = 2 if true; Real v = u; end A; A a; Real y = a.v;")]
    [InlineData(
        "type L = Real(unit = \"m\"); model A constant L g = 2; end A; model B extends A; constant Real g = 2; end B; B b; Real y = b.g;"
    )]
    [InlineData(
        "annotation(Icon()); Real x; protected annotation(); public Real y; equation x = 1; annotation(); y = 2*x;"
    )]
    [InlineData("Real y; algorithm y := 1; annotation(); y := 2*y; annotation(); annotation();")]
    public void SomeAreAcceptedAnywhere(string body)
    {
        var flat = Flat.Of(body);

        Assert.Equal(2, flat["y"]);
        Assert.Empty(flat.Warnings);
    }

    [Theory]
    [InlineData("model A Real x = 1 if false; Real v = x; end A;", "A a;", SemanticCodes.ConditionalUse)]
    [InlineData("model A Real v = 1; end A;", "A a if false; Real y = a.v;", SemanticCodes.ConditionalUse)]
    [InlineData(
        "model Base constant Real c = 1; end Base; package P extends Base; end P;",
        "Real y = P.c;",
        SemanticCodes.InvalidBase
    )]
    [InlineData(
        "model Host model Guest Real v = x; end Guest; Real x = 1; end Host;",
        "Host.Guest g;",
        SemanticCodes.InaccessibleName
    )]
    [InlineData(
        "partial package P replaceable record R Real v = 2; end R; end P; model A replaceable package Q = P; Q.R r; end A;",
        "A a;",
        SemanticCodes.PartialClass
    )]
    [InlineData(
        "model World parameter Real g = 1; end World; model A outer World world; end A; model B A a(world(g = 7)); end B;",
        "inner World world; B b;",
        SemanticCodes.InvalidModifier
    )]
    [InlineData(
        Wide
            + "model H replaceable Wide part(p = 3); end H; model Changed extends H(redeclare Narrow part); end Changed;",
        "Changed h;",
        SemanticCodes.InvalidModifier
    )]
    [InlineData(
        "type T = Real(start = 3); model A T x; end A; model B extends A; Real x; end B;",
        "B b; equation der(b.x) = 1;",
        SemanticCodes.Duplicate
    )]
    [InlineData("model A Integer x = 1; end A; model B extends A; Real x = 1; end B;", "B b;", SemanticCodes.Duplicate)]
    public void WhatWouldChangeAResultIsStillRefused(string classes, string body, int code) =>
        Assert.Equal(code, Flat.Error(body, classes).Code);

    [Fact]
    public void AllAnnotationsOfAClassCount() =>
        Assert.Equal(
            7,
            Flat.Of("annotation(experiment(StopTime = 7)); Real y = 2; annotation(Icon());").Model.Experiment.StopTime
        );

    [Fact]
    public void ABackslashThatStartsNoEscapeStandsForItself() =>
        Assert.Equal("C:\\data\t", Flat.Of("String s = \"C:\\data\\t\";").Text("s"));

    [Fact]
    public void AUniqueRootIsARootThatNoOtherMayReach()
    {
        const string Classes = """
            record Node Real v; function equalityConstraint input Node a; input Node b; output Real r[0]; end equalityConstraint; end Node;
            connector Port Node node; end Port;
            model Start Port p; equation Connections.uniqueRoot(p.node, "two starts"); p.node.v = 2; end Start;
            """;

        Assert.Equal(1, Flat.Of("Start a; Boolean y = Connections.isRoot(a.p.node);", Classes)["y"]);
        Diagnostic error = Flat.Error("Start a, b; equation connect(a.p, b.p);", Classes);
        Assert.Equal((SemanticCodes.InvalidConnectionGraph, "two starts"), (error.Code, error.Hint));
    }
}

using EqSim.Equations;
using EqSim.Language.Conversion;

namespace EqSim.Language.Tests.Conversion;

/// <summary>A script puts another class in the place of an old one, and says nothing of its defaults.</summary>
public class ReplacedClassTests
{
    private const string Library = """
        package Lib
          connector Port = input Real;
          type Mode = enumeration(closed, open);
          partial model Ported parameter Boolean usePort = false; Port port if usePort; end Ported;
          model Tap extends Ported; parameter Real a = 1, b = 2; end Tap;
          model OpenTap extends Ported(usePort = true); end OpenTap;
          model Linked parameter Boolean warm = false; extends Ported(final usePort = warm); end Linked;
          model Sealed extends Ported(final usePort = false); end Sealed;
          model Valve parameter Mode mode = Mode.closed; Port port if mode == Mode.open; Port drain if mode <> Mode.open; end Valve;
          model Both parameter Boolean one = true, other = false; Port port if one and other; end Both;
          package Moved model Tap extends Ported; end Tap; end Moved;
          package Mixers model MixerA extends Ported; end MixerA; end Mixers;
          annotation(version = "2", conversion(
            from(version = "0", to = "1", change = {convertClass("Lib.First", "Lib.Loose.Tap")}),
            from(version = "1", script = "modelica://Lib/Resources/up.mos")));
        end Lib;
        """;

    private const string Script = """
        convertClass({"Lib.Spout", "Lib.Told", "Lib.Hidden", "Lib.Jet"}, "Lib.Tap");
        convertClass({"Lib.Hose", "Lib.Warm", "Lib.Plug", "Lib.Gate", "Lib.Pair"}, {"Lib.OpenTap", "Lib.Linked", "Lib.Sealed", "Lib.Valve", "Lib.Both"});
        convertClass("Lib.Loose", "Lib.Moved");
        convertClass("Lib.Stray.Tap", "Lib.Tap");
        convertClass("Lib.Stirrers.StirrerA", "Lib.Mixers.MixerA");
        convertClassIf("Lib.Any", "simple", "true", "Lib.Tap");
        convertModifiers("Lib.Told", fill("", 0), {"usePort=true"});
        convertModifiers("Lib.Hidden", {"hide"}, {"usePort=not %hide%"});
        convertElement("Lib.Jet", {"nozzle", "on", "a", "b"}, {"port", "usePort", "b", "a"});
        """;

    private const string Connected = " equation connect(u, t.port);";

    private readonly OldProject project = new();

    public ReplacedClassTests()
    {
        project.Files["/lib/Lib/package.mo"] = Library;
        project.Files[OldProject.ScriptPath] = Script;
    }

    [Theory]
    [InlineData("Lib.Spout t;" + Connected, "'usePort = true'")]
    [InlineData("Lib.Spout t[2]; equation for i in 1:2 loop connect(t[i].port, u); end for;", "'usePort = true'")]
    [InlineData("extends Lib.Spout; equation connect(u, port);", "'usePort = true'")]
    [InlineData("model A = Lib.Spout(a = 2); model B A t; end B; extends B;" + Connected, "'usePort = true'")]
    [InlineData("Lib.Hidden t;" + Connected, "'usePort = true'")]
    [InlineData("Lib.Any t(simple = true);" + Connected, "'usePort = true'")]
    [InlineData("Lib.Jet t; equation connect(u, t.nozzle);", "'usePort = true'")]
    [InlineData("Lib.Warm t;" + Connected, "'warm'")]
    [InlineData("Lib.Plug t;" + Connected, "Remove the connection")]
    [InlineData("Lib.Gate t;" + Connected, "mode == Mode.open")]
    [InlineData("Lib.Pair t(one = true);" + Connected, "'other'")]
    [InlineData(
        "model A replaceable Lib.Ported t;" + Connected + " end A; A a(redeclare Lib.Spout t);",
        "'usePort = true'"
    )]
    [InlineData(
        "model A replaceable Lib.Ported t;" + Connected + " end A; extends A; redeclare Lib.Spout t;",
        "'usePort = true'"
    )]
    [InlineData(
        "model A replaceable model T = Lib.Ported; T t;" + Connected + " end A; A a(redeclare model T = Lib.Spout);",
        "'usePort = true'"
    )]
    public void AConnectionThatWouldVanishIsRefused(string body, string hint)
    {
        Diagnostic error = Assert.Throws<EqSimException>(() => project.Converted(body, out _)).Error;

        Assert.Equal(ConversionCodes.CannotConvert, error.Code);
        Assert.Contains("would be lost", error.Message);
        Assert.Contains(hint, error.Hint);
    }

    [Theory]
    [InlineData("Lib.Spout t;")]
    [InlineData("Lib.Spout t(usePort = true);" + Connected)]
    [InlineData("Lib.Spout t(usePort = false);" + Connected)]
    [InlineData("model A Lib.Spout t; end A; extends A(t.usePort = p);" + Connected)]
    [InlineData("Lib.Told t;" + Connected)]
    [InlineData("Lib.Hidden t(hide = true);" + Connected)]
    [InlineData("Lib.Jet t(on = false, a = 3); Real z = t.b; equation connect(u, t.nozzle);")]
    [InlineData("Lib.Hose t;" + Connected)]
    [InlineData("Lib.Warm t(warm = true);" + Connected)]
    [InlineData("Lib.Gate t; equation connect(u, t.drain);")]
    [InlineData("Lib.Pair t(one = false);" + Connected)]
    [InlineData("Lib.Tap t;" + Connected)]
    [InlineData("Lib.Loose.Tap t;" + Connected)]
    [InlineData("Lib.Stray.Tap t;" + Connected)]
    [InlineData("Lib.Stirrers.StirrerA t;" + Connected)]
    [InlineData(
        "model A replaceable Lib.Ported t(usePort = true);" + Connected + " end A; A a(redeclare Lib.Spout t);"
    )]
    public void OneThatIsOnOrWasOffBeforeIsConverted(string body)
    {
        project.Converted(body, out IReadOnlyList<Diagnostic> warnings);

        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("Spout", "1")]
    [InlineData("First", "0")]
    public void InMemoryItIsRefusedUntilTheHintIsFollowed(string type, string version)
    {
        string Model(string modifiers) =>
            $"model M Lib.{type} t{modifiers}; Source s; connector Out = output Real; block Source Out y = 3; end Source;"
            + $" equation connect(s.y, t.port); annotation(uses(Lib(version = \"{version}\"))); end M;";

        Assert.Contains("would be lost", Assert.Throws<EqSimException>(() => project.Flatten(Model(""))).Message);
        Assert.Contains("s.y = t.port", project.Flatten(Model("(usePort = true)")).Equations());
    }
}

using EqSim.Equations;
using EqSim.Language.Conversion;
using EqSim.Language.Loading;
using EqSim.Language.Tests.Flattening;

namespace EqSim.Language.Tests.Conversion;

/// <summary>
/// Files in memory: version 2 of a library Lib with its script, and a project that is written for version 1.
/// </summary>
internal sealed class OldProject
{
    public const string Uses = "annotation(uses(Lib(version = \"1\")));";
    public const string ScriptPath = "/lib/Lib/Resources/up.mos";

    private const string Library = """
        package Lib
          package Units type Length = Real; type Angle = Real; type Kelvin = Real; end Units;
          package Other type Degrees = Real; constant Real half = 0.5; end Other;
          package Parts
            model Wave parameter Real f = 1; parameter Real a = 1; Real y = a*f; end Wave;
            model LoudWave extends Wave(a = 10); end LoudWave;
            model Line parameter Real c = 0, k = 0; Real y = c + k; end Line;
            model Pipe parameter Boolean heated = false; parameter Real r = 1; end Pipe;
            model Rack Wave wave; Line line; Pipe pipe; parameter Real depth = 0; end Rack;
            model Clip parameter Real top = 1, peak = 1; end Clip;
            connector Port = input Real;
            model Tap parameter Boolean usePort = false; Port port if usePort; end Tap;
            model Fast end Fast;
            model Slow end Slow;
            type Mode = enumeration(on, off, idle);
            function scale input Real u; input Real gain = 1; output Real y = gain*u; algorithm end scale;
            record Data Real mass; end Data;
          end Parts;
          package Base
            replaceable model Props Real Rs = 1; end Props;
            replaceable package Fluid end Fluid;
          end Base;
          annotation(version = "2", conversion(from(version = {"0.9", "1"}, script = "modelica://Lib/Resources/up.mos")));
        end Lib;
        """;

    private const string Script = """
        clear
        convertClear();
        // Classes
        convertClass("Lib.SI", "Lib.Units");
        convertClass("Lib.SI.Temp", "Lib.Units.Kelvin")
        convertClass({"Lib.SI.Deg", "Lib.SI.half"}, {"Lib.Other.Degrees", "Lib.Other.half"});
        convertClass("Lib.Parts.Sine", "Lib.Parts.Wave");
        convertClass({"Lib.Parts.Cold", "Lib.Parts.Hot"}, "Lib.Parts.Pipe");
        convertClass("Lib.Parts.Mode.standby", "Lib.Parts.Mode.idle");
        convertClass("Lib.Parts.Relic", "Attic.Relic");
        convertClass("Lib.Loose.Clip", "Lib.Parts.Clip");
        convertClass("Addon", "Lib.Parts");
        convertClassIf("Lib.Parts.Motor", "fast", {"true", "false"}, {"Lib.Parts.Fast", "Lib.Parts.Slow"});
        convertClassIf("Lib.Parts.Motor", "mode", "Mode.on", "Lib.Parts.Fast");
        convertClassIf("Lib.Parts.Motor", "kind", "\"slow one\"", "Lib.Parts.Slow");
        /* Elements */
        convertElement("Lib.Parts.Sine", {"freq", "amp"}, {"f", "a"});
        convertElement("Lib.Parts.scale", "factor", "gain");
        convertElement("Lib.Parts.Data", "m", "mass");
        convertElement("Lib.Parts.Rack", "source", "wave");
        convertElement("Lib.Parts.Rack", "box.depth", "depth");
        convertElement("Lib.Base", "Medium", "Fluid");
        convertElement("Lib.Base.Props", "R", "Rs");
        convertElement("Lib.Parts.Clip", {"limit", "roof"}, "top");
        convertElement("Lib.Parts.Clip", "old", "");
        convertModifiers("Lib.Parts.Line", {"c=0", "k=0"}, {"c=%c%", "k=%c%*%k%"}, simplify = true);
        convertModifiers("Lib.Parts.Hot", fill("", 0), {"heated=true"});
        convertModifiers("Lib.Parts.Cold", {"dry"}, {"heated=not %dry%"});
        convertModifiers("Lib.Parts.Cold", {"d", "scale"}, {"r=%scale%*%d%/2"});
        convertModifiers("Lib.Parts.Pipe", {"radius"}, {"r"});
        convertModifiers("Lib.Parts.Pipe", {"mode"}, {"r=if %mode% == Lib.Parts.Mode.on then 1 elseif %mode% == Lib.Parts.Mode.idle then 2 else 3"}, true);
        convertModifiers("Lib.Parts.Clip", {"atInit", "strict"}, fill("", 0));
        convertModifiers("Lib.Parts.Clip", {"upper"}, {"peak=%upper%"});
        convertModifiers("Lib.Parts.Tap", {"cardinality(port) = 1"}, {"usePort=true"});
        convertModifiers("Lib.Parts.Tap", {"cardinality(port)=0"}, {"usePort=false"});
        convertMessage("Lib.Parts.Gone", "Build it " + "yourself.");
        convertMessage("Lib.Parts.Clip", "It has no bottom now.", "bottom");
        """;

    public Dictionary<string, string> Files { get; } =
        new() { ["/lib/Lib/package.mo"] = Library, [ScriptPath] = Script };

    /// <summary>
    /// The body of a model, as <c>eqsim convert</c> leaves it. Converting that again must change nothing.
    /// </summary>
    public string Converted(string body, out IReadOnlyList<Diagnostic> warnings)
    {
        Files["/project/M.mo"] = $"model M\n{body}\n{Uses} end M;";
        FileConversion conversion = Convert("/project/M.mo");
        string text = Files["/project/M.mo"] = Assert.Single(conversion.Files).After;
        warnings = conversion.Warnings;
        Assert.Empty(Convert("/project/M.mo").Files);
        return text["model M\n".Length..text.LastIndexOf('\n')];
    }

    public FileConversion Convert(string path, params (string Name, string Version)[] from) =>
        new([path], new LibraryPath(["/lib"]), from.ToDictionary(), FileStore.InMemory(Files));

    public ModelLibrary Load(params string[] paths) => ModelLibrary.Load(paths, ["/lib"], FileStore.InMemory(Files));

    /// <summary>The model M of this text, converted in memory.</summary>
    public Flat Flatten(string text)
    {
        Files["/project/M.mo"] = text;
        return new Flat(Flattener.Flatten(Load("/project/M.mo"), "M"));
    }
}

using EqSim.Equations;
using EqSim.Language.Conversion;

namespace EqSim.Language.Tests.Conversion;

/// <summary>In each case, «old|new» marks what changes.</summary>
public class RewritingTests
{
    private readonly OldProject project = new();

    [Theory]
    [InlineData(
        "Lib.«SI|Units».Length a, b; Lib . «SI|Units» /* SI */ . «Temp|Kelvin» t; .Lib.«SI|Other».«Deg|Degrees» d;"
    )]
    [InlineData(
        "import Lib.«SI|Units».Length; import «|SI = »Lib.«SI|Units»; SI.Length a; SI.«Temp|Kelvin» t; «SI.Deg|Lib.Other.Degrees» d;"
    )]
    [InlineData("import U = Lib.«SI|Units» \"Units\"; model A U.«Temp|Kelvin» t; end A;")]
    [InlineData("import Lib.«SI|Units».*; Length a; «Temp|Lib.Units.Kelvin» t = «|Lib.Other.»half;")]
    [InlineData("import Lib.«SI|Units».{Length, Angle};")]
    [InlineData("import «Lib.SI.{Length, Temp}|Lib.Units.Length; import Temp = Lib.Units.Kelvin»; Temp t;")]
    [InlineData("«  import Lib.Loose;\n|»«Loose|Lib.Parts».Clip c;")]
    [InlineData("encapsulated model A import U = Lib.«SI|Units»; «U.Deg|.Lib.Other.Degrees» d; end A;")]
    [InlineData("import U = Lib.«SI|Units»; Real Lib; «U.Deg|.Lib.Other.Degrees» d;")]
    [InlineData("package Lib package SI type Temp = Real; end SI; end Lib; Lib.SI.Temp t;")]
    [InlineData(
        "model A package Lib end Lib; end A; model B extends A; Lib.SI.Temp t; end B; Lib.«SI|Units».Length x;"
    )]
    [InlineData("package P = Lib.«SI|Units»; P.«Temp|Kelvin» t; package Q extends P; «Temp|Kelvin» u; end Q;")]
    [InlineData("Lib.Parts.Mode m = Lib.Parts.Mode.«standby|idle»;")]
    [InlineData("«Addon|Lib.Parts».Clip c;")]
    [InlineData(
        "// Lib.SI.Temp\nString s = \"Lib.SI.Temp, modelica://Lib.«SI.Temp|Units.Kelvin»#info, 'Modelica://Lib.«SI|Units»'.\";"
    )]
    public void ClassesAreFoundAsModelicaFindsThem(string marked) => Check(marked);

    [Theory]
    [InlineData(
        "Lib.Parts.«Sine|Wave» s(«freq|f» = 2, final «amp|a»(min = 0) = s.«freq|f» \"A\"), t[2](each «freq|f».start = t[1].«amp|a»);"
    )]
    [InlineData("extends Lib.Parts.«Sine|Wave»(«freq|f» = «amp|a»); Real z = sum(freq for freq in 1:2) + «amp|a»;")]
    [InlineData(
        "model A extends Lib.Parts.«Sine|Wave»; end A; model B = A(«amp|a» = 2); model C B b; end C; C c(b(«freq|f» = 1), b.«amp|a» = c.b.«freq|f»);"
    )]
    [InlineData("model A Real freq; end A; A own(freq = 1); Real z = own.freq;")]
    [InlineData(
        "Lib.Parts.«Sine|Wave» s; Real z[size(s.«freq|f», 1)] if s.«amp|a» > 0; equation for i in 1:s.«amp|a» loop if s.«amp|a» > 0 then connect(s.«freq|f», z[s.«amp|a»]); else when s.«amp|a» > 1 then reinit(z, s.«freq|f»); end when; end if; end for; algorithm while s.«amp|a» > 0 loop (z, s.«amp|a») := g(s.«freq|f»); end while;"
    )]
    [InlineData(
        "Real z = Lib.Parts.scale((1), «factor|gain» = Lib.Parts.scale(u = 2, «factor|gain» = 3)); Real w = g(function Lib.Parts.scale(«factor|gain» = 2), factor = 1);"
    )]
    [InlineData(
        "function g extends Lib.Parts.scale; algorithm y := «factor|gain»; end g; function d = der(g, u, «factor|gain»); Real z = g(1, «factor|gain» = 2);"
    )]
    [InlineData("Lib.Parts.Data d = Lib.Parts.Data(«m|mass» = 1);")]
    [InlineData(
        "model A replaceable Lib.Parts.Clip p; end A; A h(redeclare Lib.Parts.«Sine|Wave» p(«freq|f» = 1)); Real z = h.p.«amp|a»;"
    )]
    [InlineData(
        "model A replaceable model S = Lib.Parts.Clip constrainedby Lib.Parts.Clip(«limit|top» = 1); end A; extends A(redeclare model S = Lib.Parts.«Sine|Wave»(«amp|a» = 1)); S s(«freq|f» = 2);"
    )]
    [InlineData(
        "package P extends Lib.Base; redeclare model extends Props(«R|Rs» = 2) Real z = «R|Rs»; end Props; redeclare package «Medium|Fluid» end «Medium|Fluid»; end P; P.Props p(«R|Rs» = 1);"
    )]
    [InlineData(
        "package P = Lib.Base(redeclare package «Medium|Fluid» = Lib.«SI|Units»); P.«Medium|Fluid».«Temp|Kelvin» t;"
    )]
    [InlineData("extends Lib.Parts.Rack(break «source|wave», break connect(«source|wave».y, line.y));")]
    [InlineData(
        "Lib.Parts.Rack r(«box.depth|depth» = 1), s(box(«depth = 2|»)«|, depth = 2»); Real z = r.«box.|»depth;"
    )]
    [InlineData(
        "Lib.Parts.Rack r(«source|wave»(«freq|f» = 1)); Lib.Parts.LoudWave w(«amp|a» = r.«source|wave».«freq|f»);"
    )]
    [InlineData(
        "Lib.Parts.«Sine|Wave» p[:]; equation for s in p loop s.«amp|a» = 1; end for; when time > 1 then create p(«freq|f» = 2); end when;"
    )]
    [InlineData(
        "extends Lib.Parts.«Sine|Wave»; replaceable Lib.Parts.Clip c annotation(Dialog(enable = «freq|f» > 0), choices(choice(redeclare Lib.Parts.«Sine|Wave» c(«amp|a» = 1)), choice = Lib.Parts.Mode.«standby|idle»)); equation y = 1 annotation(Line(visible = «amp|a» > 0));"
    )]
    [InlineData(
        "package P extends Lib.Base; redeclare model Props Real «R|Rs», z = «R|Rs»; end Props; model Own Real R; end Own; end P; package Q extends P; redeclare model Props Real «R|Rs»; end Props; end Q; P.Props p(«R|Rs» = q.«R|Rs»); Q.Props q;"
    )]
    public void ElementsAreRenamedWhereverTheyAreNamed(string marked) => Check(marked);

    [Theory]
    [InlineData("Lib.Parts.Line l(c = 2, k = «3|6» \"Slope\"), m(c = 2«|, k=0»), n(k = «4|0»«|, c=0»), o;")]
    [InlineData("Lib.Parts.Line l(c = p + 1, k = «-q|(p + 1)*(-q)»), m(final c = 0.1, k = «1|0.1»);")]
    [InlineData("Lib.Parts.«Sine|Wave» s; Lib.Parts.Line l(c = s.«amp|a», k = «s.freq|s.a*s.f»);")]
    [InlineData("model A Lib.Parts.Line l(c = 2, k = «3|6»); end A; A x(l(k = «5|10»)), y(l.c = 7«|, l.k=21»);")]
    [InlineData(
        "Lib.Parts.«Hot|Pipe» a«|(heated=true)», b[2]«|(each heated=true)» \"B\", c(r = 1«|, heated=true»), d(heated = false), e(«|heated=true»);"
    )]
    [InlineData(
        "model A = Lib.Parts.«Hot|Pipe»«|(heated=true)»; A a; extends Lib.Parts.«Hot|Pipe»«|(heated=true)»; outer Lib.Parts.«Hot|Pipe» o;"
    )]
    [InlineData(
        "model A replaceable Lib.Parts.«Hot|Pipe» p(heated = false); end A; A a(redeclare Lib.Parts.«Hot|Pipe» p);"
    )]
    [InlineData(
        "Lib.Parts.«Cold|Pipe» a(«dry|heated» = «p or q|not (p or q)»), b[2](«dry|heated» = «|not »{true, false});"
    )]
    [InlineData("Lib.Parts.«Cold|Pipe» a[2](«each final d = 4, each scale = 2|each final r=2*4/2»);")]
    [InlineData("Lib.Parts.Pipe a(«radius|r»(min = 0) = 2); Real z = a.«radius|r»;")]
    [InlineData(
        "import Lib.Parts.Mode; Lib.Parts.Pipe a(«mode|r» = «Mode.standby|2»), b(«mode|r» = «Lib.Parts.Mode.off|3»);"
    )]
    [InlineData(
        "Lib.Parts.Pipe a(«mode|r» = «m|if m == Lib.Parts.Mode.on then 1 elseif m == Lib.Parts.Mode.idle then 2 else 3»);"
    )]
    [InlineData(
        "Lib.Parts.Clip a«(atInit = true)|», b(«atInit = true, |»peak = 1«, strict = true|»), c«(old = 1, strict.start = true)|» = d;"
    )]
    [InlineData(
        "Lib.Parts.Clip a(\n  «atInit = true,\n  |»peak = 1«,|» // Kept\n  «strict = true|»), b(/* Why */ «old = 1|»);"
    )]
    [InlineData("Lib.Parts.Clip a(peak = 1,« atInit = true,|»\n  y = 2), b(«upper = 2, |»peak = 2);")]
    [InlineData("Lib.Parts.Rack r(pipe(«radius|r» = 2));")]
    [InlineData("Lib.Parts.Tap a«|(usePort=true)», b«|(usePort=false)»; equation connect(u, a.port);")]
    [InlineData(
        "Lib.Parts.«Motor|Fast» a«(fast = true)|»; Lib.Parts.«Motor|Slow» b(«fast = false, |»n = 1); Lib.Parts.«Motor|Fast» c«(mode = Lib.Parts.Mode.on)|»; extends Lib.Parts.«Motor|Slow»«(kind = \"slow one\")|»;"
    )]
    [InlineData(
        "model A replaceable model L = Lib.Parts.Line(c = 2«|, k=0»); end A; A a(redeclare model L = Lib.Parts.Line(k = «3|6»));"
    )]
    [InlineData("replaceable Lib.Parts.Line l(k = «3|6») constrainedby Lib.Parts.Line(c = 2«|, k=0»);")]
    public void ModifiersFollowTheirRules(string marked) => Check(marked);

    [Theory]
    [InlineData("Lib.Parts.Gone g;", ConversionCodes.ScriptMessage, "Build it yourself.")]
    [InlineData("Lib.Parts.Clip c(bottom = 1);", ConversionCodes.ScriptMessage, "no bottom")]
    [InlineData("Lib.Parts.Clip c; Real z = c.bottom;", ConversionCodes.ScriptMessage, "no bottom")]
    [InlineData("«Lib.Parts|Attic».Relic r;", ConversionCodes.Doubtful, "Attic was not found")]
    [InlineData("Lib.Parts.Clip c(«upper = 3, |»peak = 2);", ConversionCodes.Doubtful, "'peak' 3")]
    [InlineData("Lib.Parts.Clip c(«limit|top» = 2«, roof = 3|»);", ConversionCodes.Doubtful, "'top' 3")]
    [InlineData("Lib.Parts.Rack r(line(k = 2));", ConversionCodes.Doubtful, "'k' may have another meaning")]
    [InlineData("extends Lib.Parts.Tap«|(usePort=false)»;", ConversionCodes.Doubtful, "'port' is connected")]
    [InlineData("Lib.Parts.Line l; Real z = l.c + l.k;", ConversionCodes.Doubtful, "not what reads it")]
    [InlineData(
        "model A replaceable Lib.Parts.«Hot|Pipe» p«|(heated=true)»; end A; A a(redeclare Lib.Parts.Pipe p);",
        ConversionCodes.Doubtful,
        "applies here too"
    )]
    [InlineData(
        "model A replaceable model P = Lib.Parts.«Hot|Pipe»«|(heated=true)»; end A; A a(redeclare model P = Lib.Parts.Pipe);",
        ConversionCodes.Doubtful,
        "applies here too"
    )]
    public void WhatMayHaveChangedIsNamed(string marked, int code, string words)
    {
        Assert.Equal(Side(marked, 2), project.Converted(Side(marked, 1), out IReadOnlyList<Diagnostic> warnings));
        Diagnostic warning = Assert.Single(warnings);
        Assert.Equal((code, 2), (warning.Code, warning.Location!.Line));
        Assert.Contains(words, warning.Message);
    }

    [Theory]
    [InlineData(
        "model A parameter Real p; Lib.Parts.Line l(c = p); end A; A a(l(k = 5));",
        "depends on the 'c' that is set at"
    )]
    [InlineData("Lib.Parts.Cold a(d = 1);", "'scale', which has no value")]
    [InlineData("Lib.Parts.Line l[2](c = {1, 2}, k = {3, 4});", "values of an array")]
    [InlineData("Lib.Parts.Cold a(dry(fixed = false) = true);", "only the value of 'dry'")]
    [InlineData("Lib.Parts.Line l(k = break);", "only the value of 'k'")]
    [InlineData("Lib.Parts.Pipe p(radius = 1, mode = m);", "two rules set 'r'")]
    [InlineData("Lib.Parts.Motor m(fast = p);", "must be a literal")]
    [InlineData("Lib.Parts.Motor a(fast = true), b(fast = false);", "declared together")]
    [InlineData("model A Lib.Parts.Motor m(fast = true); end A; A a(m(fast = false));", "must be a literal")]
    [InlineData(
        "package P extends Lib.Base; constant Real Rs = 2; redeclare model Props Real R, z = Rs; end Props; end P;",
        "would hide another 'Rs'"
    )]
    [InlineData("extends Lib.Parts.Sine; Real f;", "has become 'f' too")]
    [InlineData("extends Lib.Parts.Sine; Real z = sum(f*freq for f in 1:2);", "means something else")]
    [InlineData("constant Real f = 3; model A extends Lib.Parts.Sine; Real z = f; end A;", "would hide the 'f'")]
    [InlineData("model A Lib.Parts.Tap t; end A; extends A; equation connect(u, t.port);", "depend on this connection")]
    [InlineData("Lib.Parts.Sine s(freq = 2); Real z = s.f;", "'f' is now the name of what was 'freq'")]
    [InlineData("Lib.Parts.Sine s(f(start = 2));", "'f' is now the name of what was 'freq'")]
    [InlineData("extends Lib.Parts.Sine; Real z = a;", "'a' is now the name of what was 'amp'")]
    [InlineData("extends Lib.Parts.Sine; redeclare Real a;", "'a' is now the name of what was 'amp'")]
    [InlineData("model A Lib.Parts.Sine s; end A; A own(s.a = 1);", "'a' is now the name of what was 'amp'")]
    [InlineData("Real z = Lib.Parts.scale(1, gain = 2);", "'gain' is now the name of what was 'factor'")]
    [InlineData("Lib.Parts.Rack r; Real z = r.depth;", "'depth' is now the name of what was 'box.depth'")]
    public void WhatTheScriptCannotSayIsRefused(string body, string words)
    {
        Diagnostic error = Assert.Throws<EqSimException>(() => project.Converted(body, out _)).Error;
        Assert.Equal(ConversionCodes.CannotConvert, error.Code);
        Assert.Contains(words, error.Message);
    }

    private static string Side(string marked, int side) =>
        System.Text.RegularExpressions.Regex.Replace(marked, @"«([^|]*)\|([^»]*)»", match => match.Groups[side].Value);

    private void Check(string marked)
    {
        Assert.Equal(Side(marked, 2), project.Converted(Side(marked, 1), out IReadOnlyList<Diagnostic> warnings));
        Assert.Empty(warnings);
    }
}

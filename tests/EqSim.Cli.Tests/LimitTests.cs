namespace EqSim.Cli.Tests;

/// <summary>Beyond each limit comes an error with a place, in a heap of 2 GiB.</summary>
public sealed class LimitTests : ToolTest
{
    private const string Function = "function f input Real u; output Real y; ";

    [Theory]
    [MemberData(nameof(Monsters.Names), MemberType = typeof(Monsters))]
    public void TranslationStops(string monster) => Fails(Monsters.TextOf(monster), Monsters.CodeOf(monster), "check");

    [Theory]
    [InlineData(Function + "algorithm y := f(u + 1) + 1; end f; Real x = f(time);", "EQ5505")]
    [InlineData(Function + "algorithm while u >= 0 loop y := y + 1; end while; end f; Real x = f(time);", "EQ5511")]
    [InlineData(
        Function + "algorithm for i in 1:integer(1e308 * (u + 4)) loop y := y + 1; end for; end f; Real x = f(time);",
        "EQ5511"
    )]
    [InlineData(
        Function + "protected Real a[200000000]; algorithm a[1] := u; y := sum(a); end f; Real x = f(time);",
        "EQ5503"
    )]
    [InlineData(
        Function
            + "protected String s = \"ab\"; algorithm while u >= 0 loop s := s + s; end while; end f; Real x = f(time);",
        "EQ5503"
    )]
    [InlineData("Integer n; equation n = pre(n) + 1;", "EQ5008")]
    [InlineData("Real x(start = 0.5, fixed = true); equation der(x) = if x > 0 then -1 else 1;", "EQ5007")]
    [InlineData("Integer n; equation when sample(0, 1e-300) then n = pre(n) + 1; end when;", "EQ5029")]
    [InlineData("Integer n(start = 0); equation when Clock(1e-300) then n = previous(n) + 1; end when;", "EQ5029")]
    [InlineData("input message Real u; equation when initial() or received(u) then send u(1); end when;", "EQ5016")]
    public void ARunStops(string body, string code) =>
        Fails($"model M\n{body}\nend M;", code, "simulate --executor compiled");

    [Fact]
    public void AModelThatNeedsMoreMemoryThanThereIsGetsAnError() =>
        Assert.Matches(
            @"^M\.mo\(1,7\): error EQ2204",
            Check(
                "model M Real x[9000000] = fill(time, 9000000); end M;",
                ("DOTNET_GCHeapHardLimit", "0x10000000"),
                ("EQSIM_SMALLEST_SET", "2147483647")
            ).Error
        );

    [Fact]
    public void TheEffortCanBeRaised()
    {
        const string Model =
            "model M Real x = 1; equation for i in 1:2500 loop for j in 1:10000 loop end for; end for; end M;";
        Assert.Equal(0, Check(Model, ("EQSIM_EFFORT", "2")).Status);
        Assert.Contains("EQSIM_EFFORT", Run("check M.mo").Error);
    }

    private void Fails(string model, string code, string command)
    {
        Files.Write("M.mo", model);
        Outcome outcome = Run($"{command} M.mo --model M");
        Assert.Matches($@"(?m)^M\.mo\(\d+,\d+\): error {code}", outcome.Error);
        Assert.Equal(code[2] == '5' ? 3 : 1, outcome.Status);
    }

    private Outcome Check(string model, params (string, string)[] variables)
    {
        Files.Write("M.mo", model);
        return Workspace.Finish(Start(["check", "M.mo"], variables));
    }
}

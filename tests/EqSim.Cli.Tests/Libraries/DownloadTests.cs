using System.Diagnostics;
using System.Text;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Libraries;

namespace EqSim.Cli.Tests;

public sealed class DownloadTests : LibraryTest
{
    private static readonly byte[] Whole = Zip(("L/package.mo", Package("L", "1.0.0")));

    public DownloadTests()
    {
        Publish("Top", "1.0.0", annotation: Uses("L", "1.0.0"));
        List("L", "1.0.0", Server.UrlOf("l.zip"), "L");
    }

    [Theory]
    [InlineData("breaks off", "EQ7104", "broke off")]
    [InlineData("stalls", "EQ7104", "nothing has come for 0.5 s")]
    [InlineData("is cut short", "EQ7107", "damaged")]
    [InlineData("is missing", "EQ7104", "404")]
    [InlineData("is huge", "EQ7108", "2 GiB")]
    public void IfOneDownloadFailsNothingIsInstalled(string fault, string code, string message)
    {
        _ = fault switch
        {
            "breaks off" => Server.ServeHalf("l.zip", Whole, _ => Task.CompletedTask),
            "stalls" => Server.ServeHalf("l.zip", Whole, stop => Task.Delay(Timeout.Infinite, stop)),
            "is cut short" => Server.Serve("l.zip", Whole[..^10]),
            "is huge" => Server.Serve("l.zip", client => LoopbackServer.Send(client, "200 OK", [], 3L << 30)),
            _ => "",
        };

        AssertFails(Run(fault == "stalls" ? "library add Top --timeout 0.5" : "library add Top"), code, message);

        AssertNothingIsLeft();
    }

    [Fact]
    public void ADownloadThatDeclaresNoLengthHasALimitToo()
    {
        Server.Serve("l.zip", client => LoopbackServer.Send(client, "200 OK", new byte[5000], length: null));
        var errand = new Errand(_ => { }, _ => { }, (_, _, _) => { }, default) { MostArchiveBytes = 4000 };
        using var work = new FolderLock(Files.PathOf("store"), errand);
        var downloader = new Downloader(new Credentials(), work, errand);

        var failure = Assert.Throws<EqSimException>(() =>
            downloader.Get(Server.UrlOf("l.zip"), errand.MostArchiveBytes)
        );

        Assert.Equal(LibraryCodes.TooLarge, failure.Error.Code);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public async Task ASecondAddWaitsForTheFirstWhichLeavesNothingIfItIsStopped(string signal)
    {
        var underWay = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Server.ServeHalf("l.zip", Whole, stop =>
        {
            underWay.SetResult();
            return Task.Delay(Timeout.Infinite, stop);
        });
        Process first = Start("library add Top");
        await underWay.Task.WaitAsync(TimeSpan.FromMinutes(1));
        Server.Serve("l.zip", Whole);
        Process second = Start("library add L");
        Assert.Contains("Waiting for another eqsim", await second.StandardError.ReadLineAsync());

        Workspace.Finish(Files.Start("bash", ["-c", $"kill -{signal} {first.Id}"]));

        Assert.Equal(signal == "TERM" ? 3 : 137, Workspace.Finish(first).Status);
        Assert.Equal(0, Workspace.Finish(second).Status);
        Assert.Equal(["L 1.0.0"], Installed);
        Assert.False(Directory.Exists(Files.PathOf("store/.work")));
    }

    [Fact]
    public void ATerminalShowsProgress()
    {
        using var error = new StringWriter();

        TerminalErrand.Run(new Terminal(TextWriter.Null, error, IsInteractive: true), errand =>
        {
            Thread.Sleep(150);
            errand.Progress("getting it", 1, 4);
            return 0;
        });

        Assert.Equal("\r\e[K[######..................]  25%  getting it\r\e[K", error.ToString());
    }

    [Fact]
    public void SecretsAreSentButNeitherStoredNorPrinted()
    {
        Server.Serve("l.zip", Whole);
        string Address(string path) => $"http://someone:s%40cret@{Server.Host}/{path}?ref=main&private_token=hush";

        Outcome[] outcomes =
        [
            Succeed($"library pin {Address("l.zip")}"),
            Succeed("library list"),
            Run($"library add {Address("missing.zip")}"),
            Run($"library add {Address("missing.git")}"),
            Run($"library add http://someone:s/cret@{Server.Host}/l.zip"),
        ];

        string head = Server.Requests.First().Head;
        Assert.Contains($"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes("someone:s@cret"))}", head);
        Assert.Contains("private_token=hush", head);
        Assert.Contains($"zip = {Server.UrlOf("l.zip")}?ref=main\n", Files.Read("eqsim-libraries.ini"));
        Assert.All(
            Directory
                .GetFiles(Files.Folder, "*", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
                .Concat(outcomes.Select(outcome => outcome.Output + outcome.Error)),
            text => Assert.DoesNotMatch("someone|cret|hush", text)
        );
    }
}

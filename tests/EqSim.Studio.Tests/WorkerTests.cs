using System.Text;
using EqSim.Studio.Files;
using EqSim.Studio.Workers;
using Microsoft.AspNetCore.Http;

namespace EqSim.Studio.Tests;

/// <summary>Jobs that a real worker process does.</summary>
public sealed class WorkerTests
{
    [Fact]
    public async Task AModelWritesOnlyWithinTheFolder()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("models/Writer.mo", "");
        using var workspace = new Workspace(scratch.PathOf("models"), []);
        using var pool = new WorkerPool(workspace);
        async Task<string> Write(string file)
        {
            string text =
                $$"""model Writer EqSim.Blocks.Sinks.ToFile sink(file = "{{file}}", u = {time}); end Writer;""";
            var subject = new Subject(new Sources(path, new() { [path] = text }), "Writer", new RunChoices(), []);
            using var frames = new MemoryStream();
            var request = new DefaultHttpContext { Response = { Body = frames } };
            await pool.Perform(new RunOrder(file, subject), request, Timeout.InfiniteTimeSpan);
            return Encoding.UTF8.GetString(frames.ToArray());
        }

        Assert.Contains("it lies outside the studio", await Write("../outside.txt"));
        Assert.False(File.Exists(scratch.PathOf("outside.txt")));
        await Write("inside.txt");
        Assert.True(File.Exists(scratch.PathOf("models/inside.txt")));
    }
}

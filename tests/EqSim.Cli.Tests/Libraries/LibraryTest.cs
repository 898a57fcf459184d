using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;

namespace EqSim.Cli.Tests;

/// <summary>
/// Gives the tool a store, a folder of OpenModelica's and an index on a server, all its own and empty.
/// </summary>
public abstract class LibraryTest : ToolTest
{
    private readonly JsonObject index = new() { ["libs"] = new JsonObject() };

    protected LibraryTest()
    {
        Variables["EQSIM_LIBRARIES"] = Files.PathOf("store");
        Variables["EQSIM_OPENMODELICA_LIBRARIES"] = Files.PathOf("openmodelica");
        Variables["EQSIM_LIBRARY_INDEX"] = Server.Serve("index.json", client =>
            LoopbackServer.Send(client, "200 OK", Encoding.UTF8.GetBytes(index.ToJsonString()), null)
        );
    }

    private protected LoopbackServer Server { get; } = new();

    private protected JsonObject Index => index;

    /// <summary>The folders of the store that are not hidden, each without its hash.</summary>
    protected string[] Installed =>
        Directory.Exists(Files.PathOf("store"))
            ?
            [
                .. Directory
                    .GetDirectories(Files.PathOf("store"))
                    .Select(Path.GetFileName)
                    .Where(name => !name.StartsWith('.'))
                    .Select(name => name[..name.LastIndexOf('+')])
                    .Order(StringComparer.Ordinal),
            ]
            : [];

    public override void Dispose()
    {
        Server.Dispose();
        base.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>A package whose constant k tells it from others.</summary>
    protected static string Package(string name, string version, string k = "1", string annotation = "") =>
        $"package {name} constant Real k = {k}; annotation(version = \"{version}\"{(annotation == "" ? "" : ", ")}{annotation}); end {name};";

    protected static string Uses(string name, string version) => $"uses({name}(version = \"{version}\"))";

    protected static byte[] Zip(params (string Name, string Text)[] entries) => Zip(CompressionLevel.Optimal, entries);

    /// <param name="entries">A text that starts with an arrow makes a link.</param>
    protected static byte[] Zip(CompressionLevel level, params (string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name, level);
                entry.ExternalAttributes = (text.StartsWith('→') ? 0xA1FF : 0x81A4) << 16;
                using Stream content = entry.Open();
                content.Write(Encoding.UTF8.GetBytes(text.TrimStart('→')));
            }
        }

        return bytes.ToArray();
    }

    protected string WriteZip(string name, params (string Name, string Text)[] entries)
    {
        File.WriteAllBytes(Files.Write(name, ""), Zip(entries));
        return name;
    }

    /// <summary>Lists a version in the index.</summary>
    /// <param name="members">More of them, as JSON with ' for its quotes.</param>
    protected void List(string name, string key, string zip, string path, string members = "")
    {
        JsonNode entry = JsonNode.Parse($"{{{members.Replace('\'', '"')}}}");
        entry["zipfile"] = zip;
        entry["path"] = path;
        JsonNode library = index["libs"][name] ??= new JsonObject { ["versions"] = new JsonObject() };
        library["versions"][key] = entry;
    }

    /// <summary>Lists it, and serves a zip of it as a host would make one.</summary>
    protected void Publish(string name, string version, string k = "1", string annotation = "", string members = "")
    {
        string package = Package(name, version.Split('+', '-')[0], k, annotation);
        string zip = Server.Serve($"{name}-{version}.zip", Zip(($"repository-1a2b/{name}/package.mo", package)));
        List(name, version, zip, name, members);
    }

    /// <summary>Runs a model in this folder that has the expression for its value.</summary>
    private protected Outcome Evaluate(
        string expression,
        string annotation = "",
        string folder = "",
        params string[] words
    )
    {
        string model = Files.Write(
            Path.Combine(folder, "M.mo"),
            $"model M Real x = {expression}; annotation({annotation}); end M;"
        );
        return RunIn("", ["simulate", model, "--interval", "1", "--select", "x", "-o", "-", .. words]);
    }

    protected double ValueOf(string expression, string annotation = "", string folder = "", params string[] words)
    {
        Outcome outcome = Evaluate(expression, annotation, folder, words);
        Assert.True(outcome.Status == 0, outcome.Error);
        return Last(outcome.Output);
    }

    private protected static void AssertFails(Outcome outcome, string code, params string[] parts)
    {
        Assert.NotEqual(0, outcome.Status);
        Assert.All([$"error {code}", .. parts], part => Assert.True(outcome.Error.Contains(part), outcome.Error));
    }

    protected void AssertNothingIsLeft() =>
        Assert.Equal([".lock"], Directory.GetFileSystemEntries(Files.PathOf("store")).Select(Path.GetFileName));
}

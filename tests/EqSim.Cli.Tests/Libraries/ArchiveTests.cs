using System.IO.Compression;
using EqSim.Equations;
using EqSim.Libraries;

namespace EqSim.Cli.Tests;

public sealed class ArchiveTests : LibraryTest
{
    private const string Library = """
        package L
          function twice
            input Real x;
            output Real y;
          external "C" annotation(Include = "#include \"twice.c\"");
          end twice;
          model M
            constant String file = ModelicaServices.ExternalReferences.loadResource("modelica://L/Resources/t.txt");
            function lines
              input String file;
              output Integer n;
            external "C" n = ModelicaInternal_countLines(file) annotation(Library = "ModelicaExternalC");
            end lines;
            Real x = lines(file);
          end M;
        end L;
        """;

    private static readonly (string, string) Small = ("L/package.mo", Package("L", "1"));

    [Theory]
    [InlineData("l.zip", "package.mo", "")]
    [InlineData("l.zip", "L/package.mo", "L/")]
    [InlineData("l.zip", "./L-1.0/package.mo", "./L-1.0/")]
    [InlineData("l.mol", "repository-main/L 1.0/package.mo", "repository-main/L 1.0/")]
    [InlineData("l.ZIP", @"wrapper\L\package.mo", @"wrapper\L\")]
    [InlineData("l.zip", "repository-main/L.mo", "repository-main/")]
    public void AZipServesWithItsResourcesWhereverTheLibraryLies(string zip, string package, string folder)
    {
        WriteZip(zip, (package, Library), (folder + "Resources/t.txt", "a\nb\nc\n"), ("__MACOSX/._L.mo", "\0"));
        const string Options = "--model L.M --interval 1 --select x -o -";

        Assert.Equal(3, Last(Succeed($"simulate {zip} {Options}").Output));
        Assert.Equal(3, Last(Succeed($"simulate -L {zip} {Options}").Output));
        Assert.Empty(Installed);
        Succeed($"library add {zip}");
        Assert.Equal(3, Last(Succeed($"simulate {Options}").Output));
    }

    [ToolchainFact]
    public void ItsCIsCompiled()
    {
        WriteZip(
            "l.zip",
            ("w/L/package.mo", Library),
            ("w/L/Resources/Include/twice.c", "double twice(double x) { return 2*x; }")
        );

        Assert.Equal(6, ValueOf("L.twice(3 * time)", "", "", "-L", "l.zip"));
    }

    [Fact]
    public void AZipThatIsSavedAgainIsReadAgainAndCannotBeConverted()
    {
        foreach (int k in (int[])[1, 2])
        {
            WriteZip("l.zip", ("L.mo", Package("L", "1", $"{k}")));
            Assert.Equal(k, ValueOf("L.k", "", "", "-L", "l.zip"));
        }

        AssertFails(Run("convert l.zip"), "EQ6003", "unpack it");
    }

    [Theory]
    [InlineData("../out.txt")]
    [InlineData("L/../../../../out.txt")]
    [InlineData(@"L\..\..\..\..\out.txt")]
    [InlineData("L/.. /out.txt")]
    [InlineData("C:/out.txt")]
    [InlineData("{folder}/out.txt")]
    [InlineData("L/package.mo")]
    [InlineData("L/package.mo/out.txt")]
    public void ANameThatLeadsOutOrComesTwiceIsRefused(string name)
    {
        WriteZip("l.zip", Small, (name.Replace("{folder}", Files.Folder), "x"));

        AssertFails(Run("library add l.zip"), "EQ7107");
        AssertNothingIsLeft();
        AssertFails(Run("check l.zip"), "EQ7107");
        Assert.Empty(Directory.GetFiles(Files.Folder, "out.txt", SearchOption.AllDirectories));
    }

    [Fact]
    public void NoLinkIsMade()
    {
        WriteZip(
            "l.zip",
            Small,
            ("data.txt", "data"),
            ("L/copy.txt", "→../data.txt"),
            ("L/absolute.txt", "→" + Files.PathOf("Decay.mo")),
            ("L/above.txt", "→../../Decay.mo"),
            ("L/circle", "→circle")
        );

        Assert.Contains("and 2 more", Succeed("library add l.zip").Error);

        var library = new DirectoryInfo(Directory.GetDirectories(Files.PathOf("store"), "L *").Single());
        FileInfo[] files = [.. library.GetFiles().Where(file => !file.Name.StartsWith('.')).OrderBy(file => file.Name)];
        Assert.Equal(["copy.txt", "package.mo"], files.Select(file => file.Name));
        Assert.Equal((null, "data"), (files[0].LinkTarget, File.ReadAllText(files[0].FullName)));
    }

    [Fact]
    public void ADamagedFileIsNoticed()
    {
        byte[] zip = Zip(CompressionLevel.NoCompression, Small, ("L/table.txt", "12345"));
        zip[zip.AsSpan().IndexOf("12345"u8)] = (byte)'7';
        File.WriteAllBytes(Files.PathOf("l.zip"), zip);

        AssertFails(Run("library add l.zip"), "EQ7107", "L/table.txt does not fit its checksum");
        AssertNothingIsLeft();
    }

    [Theory]
    [InlineData("bytes", 7108)]
    [InlineData("copies", 7108)]
    [InlineData("files", 7108)]
    [InlineData("folders", 7108)]
    [InlineData("understated", 7107)]
    public void AnArchiveDoesNotUnpackWithoutBound(string kind, int code)
    {
        const int MostBytes = 100_000;
        (string, string) large = ("L/large", new string('0', kind == "copies" ? MostBytes / 2 : 10 * MostBytes));
        byte[] zip = Zip(
            kind switch
            {
                "copies" => [Small, large, ("L/a", "→large"), ("L/b", "→large")],
                "files" => [Small, .. Enumerable.Range(0, 30).Select(number => ($"L/{number}", ""))],
                "folders" => [Small, (string.Concat(Enumerable.Repeat("L/", 30)) + "file", "")],
                _ => [Small, large],
            }
        );
        if (kind == "understated")
        {
            // The size that the last entry of the central directory declares.
            BitConverter.TryWriteBytes(zip.AsSpan(zip.AsSpan().LastIndexOf("PK\x01\x02"u8) + 24), 10);
        }

        File.WriteAllBytes(Files.PathOf("l.zip"), zip);
        var errand = new Errand(_ => { }, _ => { }, (_, _, _) => { }, default)
        {
            MostUnpackedBytes = MostBytes,
            MostEntries = 20,
        };
        string target = Directory.CreateDirectory(Files.PathOf("target")).FullName;

        var failure = Assert.Throws<EqSimException>(() =>
        {
            using var archive = new Archive(Files.PathOf("l.zip"), "l.zip", errand);
            archive.Extract(archive.Files.Select(name => (name, name)), target);
        });

        Assert.Equal(code, failure.Error.Code);
        Assert.InRange(
            new DirectoryInfo(target).GetFiles("*", SearchOption.AllDirectories).Sum(file => file.Length),
            0,
            MostBytes
        );
    }
}

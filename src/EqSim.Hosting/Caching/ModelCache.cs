using System.Buffers.Binary;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using EqSim.Functions;
using EqSim.Language;
using EqSim.Runtime;

namespace EqSim.Hosting.Caching;

/// <param name="Description">The inputs and the warnings, as they are stored.</param>
/// <param name="Functions">As <see cref="FunctionWriter"/> wrote them.</param>
internal sealed record CachedModel(
    ModelPlan Plan,
    IReadOnlyList<Diagnostic> Warnings,
    byte[] Description,
    byte[] Image,
    byte[] Functions
);

/// <summary>
/// Translated models on disk. A model's entry holds while every file and folder that went into it is unchanged.
/// </summary>
public sealed class ModelCache(string folder)
{
    internal static readonly string ToolBuild = string.Join(
        ' ',
        new[]
        {
            typeof(Symbolic.Expr),
            typeof(ModelPlan),
            typeof(CompiledCode),
            typeof(ExternalArguments),
            typeof(RoutineFunction),
            typeof(ModelLibrary),
            typeof(Causality.Causalizer),
            typeof(CodeGen.KernelShelf),
            typeof(Compiler.Driver),
            typeof(ModelCache),
            typeof(object),
        }.Select(type => type.Module.ModuleVersionId)
    );

    private readonly CacheFolder entries = new(folder);

    /// <summary>
    /// In EQSIM_CACHE, or else in the user's cache folder. Null if that variable is "off", or the user has no home.
    /// </summary>
    public static ModelCache? OfUser()
    {
        static string? Variable(string name) =>
            Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
        string? root = Variable("XDG_CACHE_HOME")
            ?? Variable("LOCALAPPDATA")
            ?? (Variable("HOME") is { } home ? Path.Combine(home, ".cache") : null);
        return
            (Variable("EQSIM_CACHE") ?? (root is null ? null : Path.Combine(root, "eqsim"))) is { } chosen and not "off"
            ? new ModelCache(chosen)
            : null;
    }

    internal CachedModel? FindModel(CacheRequest request)
    {
        if (entries.Read(ModelName(request)) is not { } entry)
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(entry));
        if (!AreUnchanged(reader, FileFingerprint) || !AreUnchanged(reader, FolderFingerprint))
        {
            return null;
        }

        IReadOnlyList<Diagnostic> warnings = StoredWarnings.Read(reader);
        byte[] description = entry[..(int)reader.BaseStream.Position];
        byte[] image = reader.ReadBytes(reader.ReadInt32());
        return new CachedModel(
            PlanReader.Read(image),
            warnings,
            description,
            image,
            entry[(int)reader.BaseStream.Position..]
        );
    }

    internal void StoreModel(CacheRequest request, byte[] description, byte[] image, byte[] functions)
    {
        byte[] length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, image.Length);
        entries.Write(ModelName(request), [description, length, image, functions]);
    }

    /// <summary>What went into a translation, and what it warned of.</summary>
    internal static byte[] Describe(ModelLibrary library, IReadOnlyList<Diagnostic> warnings)
    {
        using var entry = new MemoryStream();
        using var writer = new BinaryWriter(entry);
        WriteInputs(
            writer,
            [.. library.FilesRead.Select(file => (Path.GetFullPath(file.Path), Fingerprint.Of(file.Text)))]
        );
        WriteInputs(writer, [.. library.FoldersRead.Select(path => (path, FolderFingerprint(path)))]);
        StoredWarnings.Write(writer, warnings);
        return entry.ToArray();
    }

    /// <summary>
    /// The same for the same model, built-in values and texts of the files that a description lists, wherever those
    /// lie. The stored state of sweeps depends on it, so it must not change from one release to the next.
    /// </summary>
    internal static string Identify(string model, IEnumerable<Setting> builtIn, ReadOnlyMemory<byte> description)
    {
        using var reader = new BinaryReader(new MemoryStream(description.ToArray()));
        (string Path, string Text)[] files =
        [
            .. Enumerable.Range(0, reader.ReadInt32()).Select(_ => (reader.ReadString(), reader.ReadString())),
        ];
        return Fingerprint.Of([
            model,
            .. builtIn.Select(setting => $"{setting.Name}={setting.Value}"),
            .. files.Select(file => file.Text).Order(StringComparer.Ordinal),
        ]);
    }

    private static string ModelName(CacheRequest request) =>
        Fingerprint.Of([
            "model",
            ToolBuild,
            FormattableString.Invariant($"{FlattenOptions.SmallestSetAskedFor}"),
            .. request.Parts,
        ]);

    // A pipe would be emptied by looking at it, and reports no length.
    private static string FileFingerprint(string path) =>
        new FileInfo(path) is { Exists: true } file
        && ((file.ResolveLinkTarget(true) as FileInfo) ?? file) is { Exists: true, Length: > 0 }
            ? Fingerprint.Of(TextDecoder.Decode(File.ReadAllBytes(path)))
        : File.Exists(path) ? Fingerprint.Of("")
        : "";

    // Only what could be a class counts, so that writing a result beside a library leaves the entry valid.
    private static string FolderFingerprint(string path) =>
        !Directory.Exists(path)
            ? ""
            : Fingerprint.Of(
                Directory
                    .EnumerateFileSystemEntries(path)
                    .Where(entry =>
                        entry.EndsWith(".mo", StringComparison.Ordinal)
                        || entry.EndsWith("package.order", StringComparison.Ordinal)
                        || File.Exists(Path.Combine(entry, "package.mo"))
                    )
                    .Order(StringComparer.Ordinal)
            );

    private static void WriteInputs(BinaryWriter writer, List<(string Path, string Fingerprint)> inputs)
    {
        writer.Write(inputs.Count);
        foreach (var (path, fingerprint) in inputs)
        {
            writer.Write(path);
            writer.Write(fingerprint);
        }
    }

    private static bool AreUnchanged(BinaryReader reader, Func<string, string> fingerprint)
    {
        try
        {
            return Enumerable
                .Range(0, reader.ReadInt32())
                .All(_ => fingerprint(reader.ReadString()) == reader.ReadString());
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            return false;
        }
    }
}

using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Language.Conversion;
using EqSim.Runtime.Output;
using EqSim.Tooling.Editing;

namespace EqSim.Cli;

/// <summary>Gives files their converted texts, each in its own encoding: all of them, or none.</summary>
internal sealed class FileReplacement
{
    private readonly List<(string Path, byte[] Before, byte[] After)> files;

    /// <exception cref="EqSimException">A file could not be kept as it is where it does not change.</exception>
    public FileReplacement(IEnumerable<ConvertedFile> converted) => files = [.. converted.Select(Encoded)];

    public void Write()
    {
        // From here on a signal must not end the process with some of the files in place.
        using var interruption = new Interruption();
        List<OutputFile> staged = [];
        try
        {
            foreach ((string path, _, byte[] after) in files)
            {
                staged.Add(new OutputFile(path));
                staged[^1].Write(after);
                staged[^1].Close();
                if (interruption.Token.IsCancellationRequested)
                {
                    throw new EqSimException(
                        ToolCodes.Interrupted,
                        "the conversion was interrupted, and no file is changed"
                    );
                }
            }

            Commit(staged);
        }
        finally
        {
            staged.ForEach(file => file.Dispose());
        }
    }

    private static (string, byte[], byte[]) Encoded(ConvertedFile file)
    {
        byte[] before;
        try
        {
            before = File.ReadAllBytes(file.Path);
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            throw new EqSimException(
                ToolCodes.UnwritableFile,
                $"cannot convert {file.Path} in place: {failure.Message}",
                hint: "unpack it first, if it lies in an archive"
            );
        }

        if (TextDecoder.Decode(before) != file.Before)
        {
            throw new EqSimException(
                ToolCodes.UnwritableFile,
                $"{file.Path} has changed since it was read",
                hint: "run the command again"
            );
        }

        return TextFormat.Encode(file.Before, before).AsSpan().SequenceEqual(before)
            ? (file.Path, before, TextFormat.Encode(file.After, before, file.LineSources))
            : throw new EqSimException(
                ToolCodes.UnwritableFile,
                $"{file.Path} mixes encodings, so writing it would change other characters",
                hint: "save it as UTF-8 first"
            );
    }

    private void Commit(List<OutputFile> staged)
    {
        int done = 0;
        try
        {
            for (; done < staged.Count; done++)
            {
                staged[done].Commit();
            }
        }
        catch (EqSimException failure)
        {
            // Their room may be needed to write the old texts.
            staged.ForEach(file => file.Dispose());
            throw new EqSimException([
                .. failure.Diagnostics,
                .. files.Take(done).SelectMany(file => Restore(file.Path, file.Before)),
            ]);
        }
    }

    private static IEnumerable<Diagnostic> Restore(string path, byte[] before)
    {
        try
        {
            using var file = new OutputFile(path);
            file.Write(before);
            file.Commit();
            return [];
        }
        catch (EqSimException failure)
        {
            return [failure.Error with { Hint = "this file is converted, and could not be put back as it was" }];
        }
    }
}

using EqSim.Equations;

namespace EqSim.CommandLine;

/// <summary>Reads the text files that are not Modelica.</summary>
public static class InputFile
{
    /// <exception cref="EqSimException">The file cannot be read.</exception>
    public static SourceFile Read(string path)
    {
        try
        {
            return new SourceFile(path, TextDecoder.Decode(File.ReadAllBytes(path)));
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            string reason =
                Directory.Exists(path) ? "it is a folder"
                : failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
                : failure.Message;
            throw new EqSimException(ToolCodes.UnreadableFile, $"cannot read {path}: {reason}");
        }
    }
}

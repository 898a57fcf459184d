using System.IO.Compression;
using System.Text;
using EqSim.Language;
using EqSim.Language.Loading;

namespace EqSim.Compiler;

/// <summary>
/// The sources of a model whose structure can change, as they travel in an executable or a generated class. A library
/// class that is not among them is looked for on the library path when a configuration needs it.
/// </summary>
public static class SourceBundle
{
    public static byte[] Write(
        string modelName,
        IEnumerable<KeyValuePair<string, string>> textsByPath,
        LibraryPath libraryPath,
        IEnumerable<KeyValuePair<string, string>> overrides
    )
    {
        using var bytes = new MemoryStream();
        using (var output = new BinaryWriter(new DeflateStream(bytes, CompressionLevel.Optimal), Encoding.UTF8))
        {
            IEnumerable<string> Flat(IEnumerable<KeyValuePair<string, string>> pairs) =>
                pairs.SelectMany(pair => new[] { pair.Key, pair.Value });
            foreach (
                string[] list in new string[][]
                {
                    [modelName],
                    [.. Flat(textsByPath)],
                    [.. libraryPath.ToWords()],
                    [.. Flat(overrides)],
                }
            )
            {
                output.Write(list.Length);
                Array.ForEach(list, output.Write);
            }
        }

        return bytes.ToArray();
    }

    public static Formulator Read(byte[] bundle)
    {
        using var input = new BinaryReader(
            new DeflateStream(new MemoryStream(bundle), CompressionMode.Decompress),
            Encoding.UTF8
        );
        string[] List() => [.. Enumerable.Range(0, input.ReadInt32()).Select(_ => input.ReadString())];
        Dictionary<string, string> Pairs() =>
            Enumerable.Range(0, input.ReadInt32() / 2).ToDictionary(_ => input.ReadString(), _ => input.ReadString());
        string modelName = List()[0];
        Dictionary<string, string> texts = Pairs();
        var libraryPath = LibraryPath.FromWords(List());
        Dictionary<string, string> overrides = Pairs();
        return new Formulator(
            DeepRecursion.Run(() => ModelLibrary.FromTexts(texts, libraryPath)),
            modelName,
            new FlattenOptions { Overrides = overrides, AllowsBuiltinExternals = true }
        );
    }
}

using System.Reflection;
using ScottPlot;
using SkiaSharp;

namespace EqSim.Cli;

/// <summary>
/// The typeface Inter (SIL Open Font License), so that a PNG has its text on a machine with no fonts, and looks the
/// same on all. NuGet has it only as a resource of another assembly, which is copied beside ours and never run.
/// </summary>
internal sealed class BundledFont : IFontResolver
{
    public const string Name = "Inter";

    /// <summary>Makes it ScottPlot's default.</summary>
    public static void Install()
    {
        if (!Fonts.FontResolvers.OfType<BundledFont>().Any())
        {
            Fonts.FontResolvers.Insert(0, new BundledFont());
            Fonts.Default = Name;
        }
    }

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        CreateTypeface(fontName, weight >= FontWeight.SemiBold, false);

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
        fontName == Name ? Read(bold ? "/Assets/Inter-SemiBold.ttf" : "/Assets/Inter-Regular.ttf") : null;

    // The resource holds the length of its index, a version, the index of names with offsets and sizes, and then the
    // files.
    private static SKTypeface? Read(string asset)
    {
        using var archive = new BinaryReader(
            Assembly
                .LoadFile(Path.Combine(AppContext.BaseDirectory, "Inter.fonts"))
                .GetManifestResourceStream("!AvaloniaResources")!
        );
        int indexLength = archive.ReadInt32();
        _ = archive.ReadInt32();
        int count = archive.ReadInt32();
        var (_, offset, size) = Enumerable
            .Range(0, count)
            .Select(_ => (Name: archive.ReadString(), archive.ReadInt32(), archive.ReadInt32()))
            .First(entry => entry.Name == asset);
        archive.BaseStream.Position = sizeof(int) + indexLength + offset;
        return SKTypeface.FromData(SKData.CreateCopy(archive.ReadBytes(size)));
    }
}

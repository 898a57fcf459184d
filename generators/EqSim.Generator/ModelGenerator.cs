using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace EqSim.Generator;

/// <summary>
/// Makes a typed class of each model among the additional files. It never looks at the C#, so editing that runs nothing
/// again.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class ModelGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValueProvider<ImmutableArray<ProjectFile>> files = context
            .AdditionalTextsProvider.Where(file =>
                file.Path.EndsWith(".mo", StringComparison.Ordinal) || Path.GetFileName(file.Path) == "package.order"
            )
            .Select((file, cancellation) => new ProjectFile(file.Path, Decoded(file.GetText(cancellation))))
            .Collect();
        IncrementalValueProvider<ProjectSettings> settings = context.AnalyzerConfigOptionsProvider.Select(
            (options, _) =>
                new ProjectSettings(Property(options, "ProjectDir"), Property(options, "EqSimLibraryFolders"))
        );
        IncrementalValueProvider<ProjectOutput> output = files
            .Combine(settings)
            .Select((input, cancellation) => ProjectTranslator.Translate(input.Left, input.Right, cancellation))
            .WithTrackingName("Translate");
        context.RegisterSourceOutput(output.SelectMany((project, _) => project.Classes), (sink, generated) =>
            sink.AddSource(generated.FileName, generated.Text)
        );
        context.RegisterSourceOutput(output.SelectMany((project, _) => project.Messages), (sink, message) =>
            sink.ReportDiagnostic(message.ToRoslyn())
        );
    }

    // The compiler takes UTF-16 without a byte order mark for an eight-bit encoding.
    private static string Decoded(SourceText? source) =>
        source?.ToString() is not { } text ? ""
        : text is ['\0', ..] or [_, '\0', ..] && source.Encoding is { } encoding
            ? Equations.TextDecoder.Decode(encoding.GetBytes(text))
        : text;

    private static string Property(AnalyzerConfigOptionsProvider options, string name) =>
        options.GlobalOptions.TryGetValue("build_property." + name, out string? value) ? value : "";
}

internal sealed record ProjectFile(string Path, string Text);

/// <param name="LibraryFolders">Escaped as in a URI, and joined by |.</param>
internal sealed record ProjectSettings(string Folder, string LibraryFolders);

internal sealed record GeneratedClass(string FileName, string Text);

internal sealed record ProjectOutput(ImmutableArray<GeneratedClass> Classes, ImmutableArray<BuildMessage> Messages);

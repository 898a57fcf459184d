using System.Collections.Immutable;
using EqSim.Language.Loading;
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
                Path.GetExtension(file.Path) is ".mo" or ".mos"
                || Path.GetFileName(file.Path) is "package.order" or PinFile.FileName
            )
            .Select((file, cancellation) => new ProjectFile(file.Path, Decoded(file.GetText(cancellation))))
            .Collect();
        IncrementalValueProvider<ProjectSettings> settings = context.AnalyzerConfigOptionsProvider.Select(
            (options, _) =>
                new ProjectSettings(
                    Property(options, "ProjectDir"),
                    Property(options, "EqSimLibraryFolders"),
                    Property(options, "EqSimVariables")
                )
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
/// <param name="Variables">
/// The build's environment, each as NAME=VALUE, and escaped and joined in the same way. The compiler's server has that
/// of whichever build started it.
/// </param>
internal sealed record ProjectSettings(string Folder, string LibraryFolders, string Variables)
{
    public LibraryPath LibraryPath => LibraryPath.Of(Variable) with { Named = [.. Split(LibraryFolders)] };

    private static IEnumerable<string> Split(string list) =>
        list.Split(['|'], StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString);

    private string? Variable(string name) =>
        Split(Variables)
            .FirstOrDefault(variable => variable.StartsWith(name + "=", StringComparison.Ordinal))
            ?.Substring(name.Length + 1);
}

internal sealed record GeneratedClass(string FileName, string Text);

internal sealed record ProjectOutput(ImmutableArray<GeneratedClass> Classes, ImmutableArray<BuildMessage> Messages);

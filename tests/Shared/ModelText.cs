using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace EqSim.Tests;

/// <summary>A .mo file as the compiler hands it to the generator.</summary>
internal sealed class ModelText(string path, string text) : AdditionalText
{
    public override string Path => path;

    public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
}

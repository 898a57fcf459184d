using System.Collections.Concurrent;
using System.ComponentModel;
using System.Globalization;
using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime.Typed;

/// <summary>The translation that a generated class carries, shared by all its instances.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class EmbeddedModel
{
    private readonly ConcurrentDictionary<string, int> sizes = new(StringComparer.Ordinal);

    /// <param name="image">The plan, in base 64.</param>
    public EmbeddedModel(ReadOnlySpan<byte> image, CompiledCode code) =>
        Program = new ModelProgram(
            PlanReader.Read(Convert.FromBase64String(System.Text.Encoding.ASCII.GetString(image))),
            code
        );

    /// <summary>For a model whose structure can change, which is formulated as it runs.</summary>
    public EmbeddedModel(ModelProgram program) => Program = program;

    /// <summary>Tells the texts that it was translated from.</summary>
    public string SourceDigest { get; init; } = "";

    internal ModelProgram Program { get; }

    /// <summary>The greatest subscript that follows a prefix such as <c>cell[</c> or <c>A[2,</c>.</summary>
    internal int SizeAfter(string prefix) =>
        sizes.GetOrAdd(prefix, _ =>
            Program
                .Plan.Variables.WhereName(prefix, name => name.StartsWith(prefix, StringComparison.Ordinal))
                .Outline.Select(variable =>
                    variable.Name[prefix.Length..variable.Name.IndexOfAny([',', ']'], prefix.Length)]
                )
                .Select(subscript => int.TryParse(subscript, CultureInfo.InvariantCulture, out int index) ? index : 0)
                .DefaultIfEmpty()
                .Max()
        );
}

using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language;

/// <summary>Lists the classes that might be simulated, from their text alone.</summary>
public static class ModelCatalog
{
    /// <summary>Those at or below a full name; without one, those of the paths that were loaded by name.</summary>
    /// <param name="library">Where to look.</param>
    /// <param name="prefix">The full name of a package or a model.</param>
    /// <param name="onUnreadable">
    /// Told the name of each class whose file is malformed, which is then skipped. Without it, such a file is an error.
    /// </param>
    public static IReadOnlyList<ModelCandidate> List(
        ModelLibrary library,
        string? prefix = null,
        Action<string, EqSimException>? onUnreadable = null
    )
    {
        List<ModelCandidate> found = [];
        foreach (
            string name in prefix is null
                ? library.NamedClasses.Select(parts => string.Join(".", parts))
                : [prefix.TrimEnd('.')]
        )
        {
            Visit(name, () => Find(library, name), isNested: false);
        }

        return found;

        void Visit(string name, Func<ClassSyntax?> read, bool isNested)
        {
            ClassSyntax? syntax;
            try
            {
                syntax = read();
            }
            catch (EqSimException failure) when (onUnreadable is not null)
            {
                onUnreadable(name, failure);
                return;
            }

            bool isModel = syntax is { Kind: ClassKind.Model or ClassKind.Block or ClassKind.Class };
            if (
                isModel
                && (
                    !syntax!.Has(Prefixes.Partial | Prefixes.Replaceable | Prefixes.Redeclare)
                    || ShouldPass(syntax) == false
                )
                && !IsExternalObject(syntax)
            )
            {
                found.Add(
                    new ModelCandidate(name, syntax.Span, ExperimentOf(syntax), ShouldPass(syntax))
                    {
                        Description = syntax.Description,
                        IsNested = isNested,
                    }
                );
            }

            foreach (ClassSyntax nested in NestedIn(syntax))
            {
                Visit($"{name}.{nested.Name}", () => nested, isNested || isModel);
            }

            foreach (
                string stored in syntax?.Folder?.Names.Except(NestedIn(syntax).Select(nested => nested.Name)) ?? []
            )
            {
                Visit($"{name}.{stored}", () => syntax!.Folder!.Find(stored), isNested || isModel);
            }
        }
    }

    /// <summary>Where a class is written; no place if it is inherited or missing.</summary>
    public static SourceSpan SpanOf(ModelLibrary library, string name) => Find(library, name)?.Span ?? default;

    /// <summary>The parts of a full name, whose quoted identifiers may hold dots.</summary>
    /// <remarks>By hand, since the first regular expression costs a short run a twentieth of its time.</remarks>
    internal static IEnumerable<string> Split(string name)
    {
        List<string> parts = [];
        int start = 0;
        while (start < name.Length)
        {
            int end = name[start] == '.' ? start : EndOfQuoted(name, start) ?? (name + ".").IndexOf('.', start);
            parts.Add(name.Substring(start, end - start));
            start = Math.Max(end, start + 1);
        }

        return parts.Where(part => part.Length > 0).DefaultIfEmpty("");
    }

    private static int? EndOfQuoted(string name, int start)
    {
        int end = start + 1;
        while (end < name.Length && name[end] != '\'')
        {
            end += name[end] == '\\' ? 2 : 1;
        }

        return name[start] == '\'' && end < name.Length ? end + 1 : null;
    }

    internal static Experiment? ExperimentOf(ClassSyntax syntax) =>
        syntax.Annotation?.Find("experiment") is { } experiment
            ? new Experiment(
                Setting(experiment, "StartTime"),
                Setting(experiment, "StopTime"),
                Setting(experiment, "Interval"),
                Setting(experiment, "Tolerance")
            )
        : syntax.Annotation?.Mentions("experiment") == true && syntax.Annotation.Modification.Named("experiment").Any()
            ? new Experiment()
        : null;

    internal static double? Setting(ModificationSyntax? experiment, string name) =>
        experiment?.Find(name)?.Value is { } value ? Number(value) : null;

    private static double Number(ExpressionSyntax syntax) =>
        syntax switch
        {
            NumberSyntax number => number.Value,
            UnarySyntax { Sign: not UnarySign.Not } signed => (signed.Sign == UnarySign.Minus ? -1 : 1)
                * Number(signed.Operand),
            BinarySyntax { Sign: <= BinarySign.Power } binary => Symbolic.Arithmetic.Apply(
                Typing.OperatorTyper.ArithmeticOps[(int)binary.Sign],
                Number(binary.Left),
                Number(binary.Right)
            ),
            _ => throw new EqSimException(
                SemanticCodes.TypeMismatch,
                "A setting of the experiment must be a number.",
                syntax.Span,
                "Write it with literals only."
            ),
        };

    private static bool? ShouldPass(ClassSyntax syntax) =>
        (
            (syntax.Annotation?.Find("TestCase") ?? syntax.Annotation?.Find("__ModelicaAssociation")?.Find("TestCase"))
                ?.Find("shouldPass")
                ?.Value as BooleanSyntax
        )?.Value;

    private static bool IsExternalObject(ClassSyntax syntax) =>
        syntax.Body is CompositionSyntax body && body.Extends.Any(clause => clause.Base.Parts is ["ExternalObject"]);

    internal static IEnumerable<ClassSyntax> NestedIn(ClassSyntax? syntax) =>
        (syntax?.Body as CompositionSyntax)?.Elements.OfType<ClassSyntax>() ?? [];

    internal static ClassSyntax? Find(ModelLibrary library, string name)
    {
        List<string> parts = [.. Split(name)];
        return parts
            .Skip(1)
            .Aggregate(library.Classes.Find(parts[0]), (outer, part) =>
                NestedIn(outer).FirstOrDefault(nested => nested.Name == part) ?? outer?.Folder?.Find(part)
            );
    }
}

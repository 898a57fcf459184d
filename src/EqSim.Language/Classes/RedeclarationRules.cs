using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>What may be redeclared, and as what (sections 7.3.2 and 7.3.3).</summary>
internal static class RedeclarationRules
{
    public static void CheckAllowed(Member member)
    {
        IReadOnlyList<Declared> declarations = member.IsRedeclared ? member.Declarations : [];
        for (int i = 0; i + 1 < declarations.Count; i++)
        {
            NamedElementSyntax newer = declarations[i].Syntax;
            NamedElementSyntax older = declarations[i + 1].Syntax;
            bool isElement = member.Outside.Layers.Any(layer =>
                layer.IsElement && ReferenceEquals(layer.Redeclared, newer)
            );
            bool isClosed =
                newer.GetType() == older.GetType()
                && !older.Has(Prefixes.Replaceable)
                && !KeepsType(declarations[i], declarations[i + 1]);
            string? problem =
                newer.GetType() != older.GetType() ? "a class and a component cannot replace each other"
                : older.Has(Prefixes.Final) ? "it is final"
                : older.Has(Prefixes.Constant) && !newer.Has(Prefixes.Constant) ? "it is a constant"
                : isClosed && !IsTolerated(member, older) ? "it is not replaceable"
                : isElement && newer.IsProtected != member.Original.IsProtected
                    ? "that would change whether it is protected"
                : null;
            if (problem is not null)
            {
                throw Invalid(
                    $"'{member.Name}' cannot be redeclared: {problem}.",
                    newer.Span,
                    older.Span,
                    "it is declared here",
                    "Change the earlier declaration, or use a modifier."
                );
            }

            if (isClosed)
            {
                member.Global.Diagnostics.Warn(
                    SemanticCodes.RedeclaredAgain,
                    $"'{member.Name}' is redeclared again later, but this redeclaration does not keep it replaceable.",
                    new Origin(older.Span, ""),
                    "Write 'redeclare replaceable' here."
                );
            }
        }
    }

    /// <summary>The class that ends up in place must be a subtype of every constraining type on the way.</summary>
    public static void CheckConstraints(Member member, ClassNode actual)
    {
        IReadOnlyList<Declared> declarations =
            member.IsRedeclared || member.Original.Constraint is not null ? member.Declarations : [];
        ClassNode? narrower = null;
        for (int i = 0; i < declarations.Count; i++)
        {
            var (syntax, scope) = declarations[i];
            bool isImplicit = i > 0 && i == declarations.Count - 1;
            if (scope is null || (syntax.Constraint is null && !isImplicit))
            {
                continue;
            }

            NameSyntax? name = syntax.Constraint?.Type
                ?? (syntax as ComponentSyntax)?.Type
                ?? (((ClassSyntax)syntax).Body as ShortClassSyntax)?.Base;
            if (
                name is null
                && declarations
                    .Take(i)
                    .All(declared =>
                        declared.Syntax is ClassSyntax { Body: CompositionSyntax { ExtendsInherited: true } }
                    )
            )
            {
                continue;
            }

            ClassNode wanted = name is null
                ? new ClassNode((ClassSyntax)syntax, scope, scope, Modifier.Empty, member.Global)
                : Lookup.Class(name, scope);
            if (syntax.Constraint is not null && RankOfNamed(member, actual) != wanted.Dimensions.Count)
            {
                throw Unfit(member, syntax, wanted, "they have different numbers of dimensions");
            }

            CheckFit(member, syntax, actual, wanted);
            if (narrower is not null)
            {
                CheckFit(member, syntax, narrower, wanted);
            }

            narrower = wanted;
        }
    }

    /// <summary>
    /// An element that is missing does no harm until it is named, and then its lookup fails. A package that copies an
    /// interface falls behind when a later version adds a function to that, which is not its user's fault.
    /// </summary>
    private static void CheckFit(Member member, NamedElementSyntax constrained, ClassNode offered, ClassNode wanted)
    {
        if (Subtyping.WhyNot(offered, wanted) is not { } problem)
        {
            return;
        }

        EqSimException violation = Unfit(member, constrained, wanted, problem);
        if (
            offered.Kind is not (ClassKind.Package or ClassKind.Model or ClassKind.Block)
            || Subtyping.WhyNot(offered, wanted, mayLack: _ => true) is not null
        )
        {
            throw violation;
        }

        bool isBehind =
            (offered.Kind, wanted.Kind) is (ClassKind.Package, ClassKind.Package)
            && Subtyping.WhyNot(offered, wanted, mayLack: element => element is ClassMember) is null;
        SourceSpan culprit = isBehind
            ? offered.Lineage.First(node => node.Syntax.Body is not ShortClassSyntax).Syntax.Span
            : member.Span;
        Leniency.Report(member.Global, culprit, violation);
    }

    private static EqSimException Unfit(
        Member member,
        NamedElementSyntax constrained,
        ClassNode wanted,
        string problem
    ) =>
        Invalid(
            $"'{member.Name}' does not fit its constraining type: {problem}.",
            member.Span,
            constrained.Constraint?.Span ?? constrained.Span,
            "the constraining type is given here",
            $"Use a class that has all the public elements of '{wanted.Name}'."
        );

    /// <summary>
    /// Whether a redeclaration without <c>replaceable</c> may be redeclared again. Section 7.3 forbids it, but
    /// libraries rely on it for their media, and their users cannot mend it.
    /// </summary>
    private static bool IsTolerated(Member member, NamedElementSyntax closing) =>
        member.Original.Has(Prefixes.Replaceable)
        && (
            closing is ClassSyntax
            || (closing.Span.File is { } file && member.Global.Library.IsFromLibraryFolder(file.Path))
        );

    /// <summary>The dimensions that a declaration adds are not the constraining type's concern.</summary>
    private static int RankOfNamed(Member member, ClassNode actual) =>
        actual.Dimensions.Count
        - (member.Declaration.Syntax is ClassSyntax { Body: ShortClassSyntax own } ? own.Dimensions.Count : 0);

    /// <summary>
    /// What is not replaceable may still be redeclared with its own type, to give it sizes or prefixes, or to say the
    /// same again.
    /// </summary>
    private static bool KeepsType(Declared newer, Declared older) =>
        !older.Syntax.Has(Prefixes.Constant)
        && TypeOf(newer) is { } type
        && ReferenceEquals(type.Syntax, TypeOf(older)?.Syntax);

    private static ClassNode? TypeOf(Declared declared) =>
        (
            (declared.Syntax as ComponentSyntax)?.Type
            ?? ((declared.Syntax as ClassSyntax)?.Body as ShortClassSyntax)?.Base
        )
            is { } name
            ? Lookup.Class(name, declared.Scope!)
            : null;

    private static EqSimException Invalid(
        string message,
        SourceSpan span,
        SourceSpan other,
        string note,
        string hint
    ) =>
        new(
            new Diagnostic(SemanticCodes.InvalidRedeclaration, message, span.Locate(), hint)
            {
                Notes = [new DiagnosticNote(note, other.Locate())],
            }
        );
}

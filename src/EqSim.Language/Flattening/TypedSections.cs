using EqSim.Equations;
using EqSim.Equations.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Flattening;

internal sealed record TypedSection(SectionSyntax Syntax, IReadOnlyList<TypedStatement> Statements);

/// <summary>
/// Types the sections of a class once for all its instances. Connections come first and by themselves, because the other equations may
/// name the members that they add to expandable connectors.
/// </summary>
internal sealed class TypedSections(Typer typer)
{
    private readonly Dictionary<ClassNode, List<TypedStatement>> connections = [];
    private readonly Dictionary<ClassNode, List<TypedSection>> others = [];

    public List<TypedStatement> ConnectionsOf(ClassNode type)
    {
        if (!connections.TryGetValue(type, out List<TypedStatement>? typed))
        {
            List<(ConnectSyntax Connection, ClassNode Base)> broken = [.. type.Lineage.SelectMany(node => node.Contents.BrokenConnections)];
            var unmatched = new HashSet<ConnectSyntax>(broken.Select(entry => entry.Connection), Identity<ConnectSyntax>.Comparer);
            typed = [.. type.Sections.SelectMany(entry => typer.Clauses.Type(
                Prune(entry.Section.Clauses, clause => ClauseTyper.IsConnection(clause) && !IsBroken(clause, entry.Scope)),
                    ScopeOf(entry.Section, entry.Scope)))];
            connections[type] = unmatched.Count == 0 ? typed : throw new EqSimException(
                SemanticCodes.InvalidModifier, "The base class has no such connection to leave out.", unmatched.First().Span,
                    "Write it exactly as the base class does.");

            bool IsBroken(ClauseSyntax clause, ClassNode scope)
            {
                List<ConnectSyntax> matches =
                    [.. broken.Where(entry => clause is ConnectSyntax written && Same(written, entry.Connection) && entry.Base.Lineage.Contains(scope))
                    .Select(entry => entry.Connection)];
                unmatched.ExceptWith(matches);
                return matches.Count > 0;
            }
        }

        return typed;
    }

    public List<TypedSection> OthersOf(ClassNode type) => others.TryGetValue(type, out List<TypedSection>? typed) ? typed : others[type] =
    [
        .. type.Sections.Select(entry => new TypedSection(
            entry.Section,
                typer.Clauses.Type(Prune(entry.Section.Clauses, clause => !ClauseTyper.IsConnection(clause)), ScopeOf(entry.Section, entry.Scope)))),
    ];

    private static TypingScope ScopeOf(SectionSyntax section, ClassNode scope) =>
        new(scope) { InAlgorithm = section.IsAlgorithm, InInitialSection = section.IsInitial };

    private static bool Same(ConnectSyntax first, ConnectSyntax second) =>
        (Same(first.Left, second.Left) && Same(first.Right, second.Right)) || (Same(first.Left, second.Right) && Same(first.Right, second.Left));

    private static bool Same(ReferenceSyntax first, ReferenceSyntax second) => SyntaxWalker.SameText(first.Span.Text, second.Span.Text);

    /// <summary>Keeps the simple clauses that pass a test, inside their if-, when- and for-clauses.</summary>
    private static List<ClauseSyntax> Prune(IReadOnlyList<ClauseSyntax> clauses, Func<ClauseSyntax, bool> keeps)
    {
        return [.. clauses.Select(Pruned).OfType<ClauseSyntax>()];

        ClauseSyntax? Pruned(ClauseSyntax clause) =>
            !SyntaxWalker.Contains(clause, ClauseTyper.IsConnection) ? keeps(clause) ? clause : null : clause switch
            {
                IfSyntax choice => Unless(choice with { Branches = Branches(choice.Branches), Else = Prune(choice.Else, keeps) }, pruned =>
                    pruned.Else.Count + pruned.Branches.Sum(branch => branch.Body.Count)),
                WhenSyntax trigger => trigger with { Branches = Branches(trigger.Branches) },
                ForSyntax loop => Unless(loop with { Body = Prune(loop.Body, keeps) }, pruned => pruned.Body.Count),
                WhileSyntax loop => loop with { Body = Prune(loop.Body, keeps) },
                _ => keeps(clause) ? clause : null,
            };

        List<BranchSyntax> Branches(IReadOnlyList<BranchSyntax> branches) =>
            [.. branches.Select(branch => branch with { Body = Prune(branch.Body, keeps) })];

        static ClauseSyntax? Unless<T>(T clause, Func<T, int> count)
            where T : ClauseSyntax => count(clause) > 0 ? clause : null;
    }
}

using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Flattening;

internal sealed record TypedSection(SectionSyntax Syntax, IReadOnlyList<TypedStatement> Statements);

/// <summary>
/// Types the sections of a class once for all its instances. Connections come first and by themselves, because the
/// other equations may name the members that they add to expandable connectors.
/// </summary>
internal sealed class TypedSections(Typer typer)
{
    private readonly Dictionary<ClassNode, List<TypedStatement>> connections = [];
    private readonly Dictionary<ClassNode, List<TypedSection>> others = [];
    private readonly Dictionary<SectionSyntax, (List<ClauseSyntax> Connections, List<ClauseSyntax> Others)> split = new(
        Identity<SectionSyntax>.Comparer
    );

    public List<TypedStatement> ConnectionsOf(ClassNode type)
    {
        if (!connections.TryGetValue(type, out List<TypedStatement>? typed))
        {
            typed = TypeConnections(type);
            connections[type] = typed;
        }

        return typed;
    }

    public List<TypedSection> OthersOf(ClassNode type)
    {
        if (!others.TryGetValue(type, out List<TypedSection>? typed))
        {
            typed = [.. type.Sections.SelectMany(entry => TypeOthers(entry.Section, entry.Scope))];
            others[type] = typed;
        }

        return typed;
    }

    private static TypingScope ScopeOf(SectionSyntax section, ClassNode scope) =>
        new(scope) { InAlgorithm = section.IsAlgorithm, InInitialSection = section.IsInitial };

    /// <summary>
    /// How initial equations were written before they had a section: <c>if initial() then … end if</c>.
    /// </summary>
    private static bool HoldsInitialEquations(ClauseSyntax clause) =>
        clause
            is IfSyntax { IsDynamic: false, Else: [], Branches: [{ Condition: CallSyntax call, Body: [_, ..] body }] }
        && call is { Function.Parts: [{ Name: "initial" }], Arguments: [], NamedArguments: [] }
        && body.All(inner => inner is EqualitySyntax);

    private static bool Same(ConnectSyntax first, ConnectSyntax second) =>
        (Same(first.Left, second.Left) && Same(first.Right, second.Right))
        || (Same(first.Left, second.Right) && Same(first.Right, second.Left));

    private static bool Same(ReferenceSyntax first, ReferenceSyntax second) =>
        SyntaxWalker.SameText(first.Span.Text, second.Span.Text);

    /// <summary>Keeps the simple clauses that pass a test, inside their if-, when- and for-clauses.</summary>
    private static List<ClauseSyntax> Prune(IReadOnlyList<ClauseSyntax> clauses, Func<ClauseSyntax, bool> keeps)
    {
        return [.. clauses.Select(Pruned).OfType<ClauseSyntax>()];

        ClauseSyntax? Pruned(ClauseSyntax clause) =>
            clause switch
            {
                _ when !SyntaxWalker.Contains(clause, ClauseTyper.IsConnection) => keeps(clause) ? clause : null,
                IfSyntax choice => Unless(
                    choice with
                    {
                        Branches = Branches(choice.Branches),
                        Else = Prune(choice.Else, keeps),
                    },
                    pruned => pruned.Else.Count + pruned.Branches.Sum(branch => branch.Body.Count)
                ),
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

    private (List<ClauseSyntax> Connections, List<ClauseSyntax> Others) Split(SectionSyntax section)
    {
        if (!split.TryGetValue(section, out var parts))
        {
            parts = (
                Prune(section.Clauses, ClauseTyper.IsConnection),
                Prune(section.Clauses, clause => !ClauseTyper.IsConnection(clause))
            );
            split[section] = parts;
        }

        return parts;
    }

    private TypedSection[] TypeOthers(SectionSyntax section, ClassNode scope)
    {
        TypedSection Typed(SectionSyntax kind, IReadOnlyList<ClauseSyntax> part) =>
            new(kind, typer.Clauses.Type(part, ScopeOf(kind, scope)));

        List<ClauseSyntax> clauses = Split(section).Others;
        if (section.IsAlgorithm || section.IsInitial || !clauses.Exists(HoldsInitialEquations))
        {
            return [Typed(section, clauses)];
        }

        List<ClauseSyntax> initial =
        [
            .. clauses.Where(HoldsInitialEquations).SelectMany(clause => ((IfSyntax)clause).Branches[0].Body),
        ];
        return
        [
            Typed(section, clauses.FindAll(clause => !HoldsInitialEquations(clause))),
            Typed(section with { IsInitial = true }, initial),
        ];
    }

    private List<TypedStatement> TypeConnections(ClassNode type)
    {
        (ConnectSyntax Connection, ClassNode Base)[] broken =
            type.Bases.Count == 0 ? [] : [.. type.Lineage.SelectMany(node => node.Contents.BrokenConnections)];
        HashSet<ConnectSyntax>? matched = null;
        List<TypedStatement> typed = [];
        foreach (var (section, scope) in type.Sections)
        {
            if ((broken.Length == 0 ? Split(section).Connections : Unbroken(section, scope)) is [_, ..] clauses)
            {
                typed.AddRange(typer.Clauses.Type(clauses, ScopeOf(section, scope)));
            }
        }

        return Array.Find(broken, entry => matched?.Contains(entry.Connection) != true).Connection is not { } stray
            ? typed
            : throw new EqSimException(
                SemanticCodes.InvalidModifier,
                "The base class has no such connection to leave out.",
                stray.Span,
                "Write it exactly as the base class does."
            );

        List<ClauseSyntax> Unbroken(SectionSyntax section, ClassNode scope) => Prune(section.Clauses, clause =>
            {
                List<ConnectSyntax> matches =
                [
                    .. broken
                        .Where(entry =>
                            clause is ConnectSyntax written
                            && Same(written, entry.Connection)
                            && entry.Base.Lineage.Contains(scope)
                        )
                        .Select(entry => entry.Connection),
                ];
                (matched ??= new(Identity<ConnectSyntax>.Comparer)).UnionWith(matches);
                return matches.Count == 0 && ClauseTyper.IsConnection(clause);
            });
    }
}

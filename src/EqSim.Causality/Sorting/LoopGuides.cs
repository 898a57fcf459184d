using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Gives the loops of initialisation their guides, from the start values and the bounds of the variables around them.
/// </summary>
internal sealed class LoopGuides
{
    // A search from each loop through a whole model would take quadratic time.
    private const int NearbyEquations = 40;
    private const int NearbyForEachResult = 4;
    private const int MostVariablesInRelation = 16;

    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly List<Match> matches;
    private readonly Func<int, int> ifUnknown;
    private readonly int[][] variablesOf;
    private readonly (int[] Starts, int[] Sources) users;
    private readonly ExprMap<int> positions = new();
    private readonly ExprProperty readsTotal = new(Contents.Call, node =>
        DomainFunction.Of(node) is { Domain.Roster: 0 }
    );
    private List<Block> blocks;

    private LoopGuides(EquationSystem system, List<Block> blocks, List<Match> matches)
    {
        this.system = system;
        this.blocks = blocks;
        this.matches = matches;
        symbols = system.Symbols;
        ifUnknown = index => Solvability.IsInitialUnknown(symbols[index]) ? index : -1;
        variablesOf = [.. matches.Select(match => Unknowns(match.Equation))];
        users = Adjacency.TransposePacked(variablesOf, symbols.Count);
    }

    /// <summary>The same blocks with their guides, and each loop after what its guide needs.</summary>
    public static List<Block> Add(EquationSystem system, List<Block> blocks, List<Match> matches) =>
        matches.Count > 0 && blocks.Exists(Iterates) ? new LoopGuides(system, blocks, matches).Add() : blocks;

    // A guess is made for one row at a time.
    private static bool Iterates(Block block) =>
        block is MixedLoop or Loop { IsLinear: false, IsFit: false } && !block.SpansRows;

    private int[] Unknowns(Equation equation)
    {
        int[] unknowns = Adjacency.Renumbered(symbols.Finder.All(equation.Left, equation.Right), ifUnknown);
        return
            unknowns.Length > MostVariablesInRelation
            || readsTotal.HoldsIn(equation.Left)
            || readsTotal.HoldsIn(equation.Right)
            ? []
            : unknowns;
    }

    private List<Block> Add()
    {
        NotePositions();

        // The rows of a roster that are there already stand among the model's blocks, and need no guide.
        Domain domain = matches[0].Unknown.Domain;
        Dictionary<Block, List<int>> nearby = blocks
            .Where(block => Iterates(block) && block.Roster == domain.Roster)
            .ToDictionary(block => block, loop => Nearby(loop, equation => IsAtHand(equation, loop)));
        foreach (var (loop, near) in system.Model.HasSets ? nearby : [])
        {
            CheckBeyond(loop, near);
        }

        BringForward(nearby);
        return
        [
            .. blocks.Select(
                (block, position) =>
                    nearby.TryGetValue(block, out List<int>? near) ? Guided(block, position, near) : block
            ),
        ];
    }

    private void NotePositions()
    {
        for (int position = 0; position < blocks.Count; position++)
        {
            blocks[position].SetOutputs(positions, position);
        }
    }

    private int PositionOf(int variable) => positions.TryGet(symbols[variable].Node, out int position) ? position : -1;

    private bool IsAtHand(int equation, Block loop) =>
        matches[equation] is { Equation.DefinesView: false } match && match.Unknown.Domain.SharesAxesWith(loop.Domain);

    private void CheckBeyond(Block loop, List<int> near)
    {
        int position = PositionOf(loop.Outputs.First().Index);
        IEnumerable<Symbol> OpenAround(List<int> equations) =>
            VariablesAround(loop, equations).Where(symbol => PositionOf(symbol.Index) >= position);
        List<Symbol> seen = [.. OpenAround(near)];
        GuidesAcrossSets.Check(system, loop, seen, [.. OpenAround(Nearby(loop, _ => true)).Except(seen)]);
    }

    // The equations that the loop's results lead to, through variables that are not known before it.
    private List<int> Nearby(Block loop, Predicate<int> mayUse)
    {
        List<int> variables = [.. loop.Outputs.Select(output => output.Index)];
        int position = PositionOf(variables[0]);
        int most = NearbyEquations + (NearbyForEachResult * variables.Count);
        HashSet<int> seenVariables = [.. variables];
        HashSet<int> seenEquations = [];
        List<int> equations = [];
        for (int next = 0; next < variables.Count; next++)
        {
            int end = users.Starts[variables[next] + 1];
            for (int use = users.Starts[variables[next]]; use < end && equations.Count < most; use++)
            {
                int equation = users.Sources[use];
                if (mayUse(equation) && seenEquations.Add(equation))
                {
                    equations.Add(equation);
                    variables.AddRange(
                        variablesOf[equation].Where(other => PositionOf(other) >= position && seenVariables.Add(other))
                    );
                }
            }
        }

        return equations;
    }

    private IEnumerable<Symbol> VariablesAround(Block loop, List<int> near) =>
        loop.Outputs.Union(near.SelectMany(equation => variablesOf[equation]).Select(index => symbols[index]));

    // What a guide would like to read is computed before its loop, unless it needs the loop.
    private void BringForward(Dictionary<Block, List<int>> nearby)
    {
        Dictionary<Block, int[]> wishes = nearby.ToDictionary(
            pair => pair.Key,
            pair => LaterBlocksWanted(pair.Key, pair.Value)
        );
        if (wishes.Values.All(wanted => wanted.Length == 0))
        {
            return;
        }

        var needs = new List<int[]>(blocks.Count);
        int lastImpure = -1;
        Func<int, int> positionOf = PositionOf;
        foreach (Block block in blocks)
        {
            bool isImpure = block is Assignment assignment
                ? assignment.Value.Has(Contents.ImpureCall)
                : block.Expressions.Any(expr => expr.Has(Contents.ImpureCall));
            int[] needed = Adjacency.Renumbered(block.Reads(symbols.Finder), positionOf);
            needed = isImpure && lastImpure >= 0 ? [.. needed, lastImpure] : needed;
            needs.Add(wishes.TryGetValue(block, out int[]? wanted) ? [.. needed, .. wanted] : needed);
            lastImpure = isImpure ? needs.Count - 1 : lastImpure;
        }

        blocks =
        [
            .. StrongComponents.Of(needs).SelectMany(component => component).Select(position => blocks[position]),
        ];
        NotePositions();
    }

    private int[] LaterBlocksWanted(Block loop, List<int> near)
    {
        int position = PositionOf(loop.Outputs.First().Index);
        List<Symbol> around = [.. VariablesAround(loop, near).Where(symbol => PositionOf(symbol.Index) >= position)];
        Expr[] attributes =
        [
            .. around.Select(symbol => symbol.Start).OfType<Expr>(),
            .. around.SelectMany(system.Attributes.RangesOf).SelectMany(range => new[] { range.Min, range.Max }),
        ];
        IEnumerable<int> wanted = symbols.Finder.All(attributes).Concat(around.Select(symbol => symbol.Index));
        return attributes.Length == 0 ? [] : [.. wanted.Select(PositionOf).Where(other => other > position).Distinct()];
    }

    private Block Guided(Block loop, int position, List<int> near)
    {
        bool IsOpen(int variable) => PositionOf(variable) >= position;
        var relations = near.ConvertAll(equation => new Relation(
            matches[equation].Equation,
            Array.FindAll(variablesOf[equation], IsOpen)
        ));
        IEnumerable<Symbol> givers = VariablesAround(loop, near).Where(symbol => IsOpen(symbol.Index));
        var guesses = new GuessPropagation(system, relations, givers, IsOpen, isForStates: false);
        return Guided(
            loop,
            guesses,
            [.. loop.Outputs.SelectMany(system.Attributes.RangesOf), .. RangesDownstream(position, near)]
        );
    }

    private Block Guided(Block block, GuessPropagation guesses, List<BoundedValue> ranges)
    {
        bool isFirst = !block.Outputs.All(symbol =>
            symbol.Kind == SymbolKind.Condition || system.Arrival.IsCarried(symbol)
        );
        Block Inner(Block inner) =>
            Iterates(inner) ? Guided(inner, guesses, [.. inner.Outputs.SelectMany(system.Attributes.RangesOf)]) : inner;
        if (block is MixedLoop mixed)
        {
            List<Assignment> modes = [.. mixed.Updates.Select(guesses.OfCondition).OfType<Assignment>()];
            return new MixedLoop(mixed.Body.ConvertAll(Inner), mixed.Updates)
            {
                Guide = new Guide(modes, isFirst ? ranges : [], isFirst),
            };
        }

        var loop = (Loop)block;
        return new Loop(loop.Unknowns, loop.Steps, loop.Residuals, loop.IsLinear)
        {
            Guide = new Guide(guesses.Of(loop.Unknowns), ranges, isFirst),
        };
    }

    // Those of the variables that follow from the loop's results and from what is known before it.
    private List<BoundedValue> RangesDownstream(int position, List<int> near)
    {
        var values = new Dictionary<Expr, Expr>();
        var substitution = new Rewriter(Contents.Variable, (node, _) => values.GetValueOrDefault(node));
        List<BoundedValue> ranges = [];
        foreach (
            int later in near.Select(equation => PositionOf(matches[equation].Unknown.Index))
                .Where(other => other > position)
                .OrderBy(other => other)
        )
        {
            if (
                blocks[later] is Assignment { Target.IsReal: true } assignment
                && !assignment.Value.Has(Contents.Call)
                && assignment
                    .Reads(symbols.Finder)
                    .TrueForAll(index => PositionOf(index) <= position || values.ContainsKey(symbols[index].Node))
            )
            {
                Expr value = substitution.Rewrite(assignment.Value);
                values[assignment.Target.Node] = value;
                ranges.AddRange(
                    system.Attributes.RangesOf(assignment.Target).Select(range => range with { Value = value })
                );
            }
        }

        return ranges;
    }
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>How a new row of a roster is initialised while the rest of the model keeps its states.</summary>
/// <param name="Initial">
/// Gives the values that last: states, discrete variables and free parameters, what the initial actions read, and the
/// first solutions of guided loops.
/// </param>
/// <param name="Surroundings">The algebraic variables outside the roster that those need.</param>
internal sealed record Birth(List<Block> Initial, List<Block> Surroundings)
{
    private static Birth None => new([], []);

    /// <summary>Whether it reads other rows, so that several new ones are initialised one after the other.</summary>
    public bool ReadsOtherRows => Initial.Exists(IsView);

    /// <param name="read">What the roster's initial actions and its jumps read.</param>
    /// <param name="atEvents">The sorted equations of the run.</param>
    public static Birth Of(
        EquationSystem system,
        int roster,
        InitialSystem initial,
        IEnumerable<Expr> read,
        List<Block> atEvents,
        Slicing slicing
    )
    {
        SymbolCatalog symbols = system.Symbols;
        Symbol[] outputs = [.. initial.Blocks.SelectMany(block => block.Outputs)];
        Expr[] actionReads = [.. read];

        // The run's own loops follow the solution that they are given, so one that needs guiding is solved here first.
        IEnumerable<Symbol> kept = outputs
            .Where(symbol => symbol.IsState || symbol.Kind is not (SymbolKind.Continuous or SymbolKind.Temporary))
            .Concat(
                initial
                    .Blocks.OfType<Loop>()
                    .Where(loop => !loop.SpansRows && loop.Guide.Expressions.Any())
                    .SelectMany(loop => loop.Unknowns)
            );
        List<Block> blocks = slicing.For(
            kept.Select(symbol => symbol.Node).Concat(actionReads),
            AsItBegins(initial.Blocks, system, roster)
        );
        Expr[] expressions = [.. blocks.SelectMany(block => block.Expressions), .. actionReads];
        if (
            initial.Surplus.Count > 0
            || blocks.Exists(block => block.SpansRows)
            || Separability.RosterSweptBy(expressions, symbols, countsLinks: false) > 0
        )
        {
            system.Obstacles.Unroll(roster, "a new member cannot be initialised by itself");
            return None;
        }

        // The rest keeps its discrete values while a member arrives.
        Expr[] outside = [.. Algebraic(expressions)];
        List<Block> surroundings =
            outside.Length == 0
                ? []
                : slicing.For(
                    outside,
                    atEvents.FindAll(block => block.Outputs.All(symbol => symbol.Kind == SymbolKind.Continuous))
                );
        List<Block> lasting = slicing.For(
            outputs.Where(symbol => symbol.IsState || symbol.IsFree).Select(symbol => symbol.Node),
            blocks
        );
        if (
            slicing
                .For(Algebraic([.. lasting.SelectMany(block => block.Expressions)]), surroundings)
                .Exists(block => block.Reads(symbols.Finder).Exists(index => symbols[index].Roster == roster))
            || !lasting.Where(IsView).All(view => ReadsOnlyWhatLasts((Assignment)view, system))
        )
        {
            system.Obstacles.Unroll(roster, "the start of a new member depends on its own effect");
            return None;
        }

        return new Birth(blocks, surroundings);

        List<Expr> Algebraic(Expr[] users) =>
            [
                .. symbols
                    .Finder.All(users)
                    .Select(index => symbols[index])
                    .Where(symbol =>
                        symbol.Roster != roster && symbol is { Kind: SymbolKind.Continuous, IsState: false }
                    )
                    .Select(symbol => symbol.Node),
            ];
    }

    /// <summary>
    /// What is computed again once all the new rows are there and the states have jumped: the discrete values, if any
    /// depends on a continuous one that may have moved. Relations outside the roster that they read come first.
    /// </summary>
    /// <param name="mayJump">Whether states may jump as a member comes.</param>
    public List<Block> SecondLook(SymbolCatalog symbols, List<Block> atEvents, bool mayJump)
    {
        List<Block> discrete = Initial.FindAll(block =>
            block.Outputs.Any(output => output.Kind is not (SymbolKind.Continuous or SymbolKind.Parameter))
            && !block.Outputs.Any(output => output.IsState || (output.PreOf is { } own && SystemModes.IsCondition(own)))
        );
        bool ReadsContinuous(Block block) =>
            block.Reads(symbols.Finder).Exists(index => symbols[index].Kind == SymbolKind.Continuous);
        HashSet<int> read = [.. discrete.SelectMany(block => block.Reads(symbols.Finder))];
        List<Block> shared = atEvents.FindAll(block =>
            block is Assignment { Target: { Kind: SymbolKind.Condition, Roster: 0 } relation }
            && read.Contains(relation.Index)
            && ReadsContinuous(block)
        );
        bool mayHaveMoved =
            (mayJump || ReadsOtherRows) && discrete.Exists(block => IsView(block) || ReadsContinuous(block));
        return shared.Count > 0 || mayHaveMoved ? [.. shared, .. discrete] : [];
    }

    // A new member is not yet near to any other, and has neither members nor messages.
    private static List<Block> AsItBegins(List<Block> blocks, EquationSystem system, int roster)
    {
        Expr? OverNoRows(Expr node, Rewriter self)
        {
            if (node.Op != Op.Output || DomainFunction.Of(node[0]) is not { Domain.Roster: > 0 } function)
            {
                return null;
            }

            FlatRoster read = system.Rosters[function.Domain.Roster - 1];
            bool isOwn = read.Nesting?.Owners == roster;
            return function.Access switch
            {
                DomainAccess.Fold when isOwn => self.Rewrite(node[0][1 + node.Index]),
                DomainAccess.TotalBy when read.Pairing?.Near is not null || (isOwn && node[0][3].Op == Op.Variable) =>
                    node.Pool.Constant(DomainFunction.TotalOfNone(function.Op)),
                _ => null,
            };
        }

        var rewriter = new Rewriter(Contents.Call, OverNoRows);
        return blocks.ConvertAll(block =>
            block is Assignment assignment ? assignment.With(rewriter.Rewrite(assignment.Value)) : block
        );
    }

    private static bool IsView(Block block) => block is Assignment { Target.IsView: true };

    // An earlier member is initialised already, and a later one cannot change its states or what constraints tie to
    // those.
    private static bool ReadsOnlyWhatLasts(Assignment view, EquationSystem system) =>
        RowViews.OffsetOf(view.Value, system) < 0
        && view.Reads(system.Symbols.Finder)
            .TrueForAll(index =>
                system.Symbols[index] is { Kind: not SymbolKind.Continuous } or { Derivative: not null }
            );
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Makes views: symbols whose values lie in the slots of others. A view's block assigns it a <see cref="Gather"/> of
/// leaves. That block is never run; it only shows what the view's readers must wait for.
/// </summary>
internal sealed class ViewPlanning(SymbolCatalog symbols, SlotMap slots)
{
    private readonly HashSet<Block> blocks = [];
    private readonly Dictionary<Symbol, Expr> values = [];

    // All the views that read an expression have the same block for it.
    private readonly Dictionary<Expr, Assignment> ofArguments = [];

    /// <summary>Whether it is the block of a view.</summary>
    public bool Contains(Block block) => blocks.Count > 0 && blocks.Contains(block);

    /// <summary>Whether it computes an expression that views read.</summary>
    public bool IsArgument(Block block) =>
        block is Assignment held && ofArguments.GetValueOrDefault(held.Value) == held;

    /// <summary>What a symbol that was made here holds; null for any other.</summary>
    public Expr? ValueOf(Symbol symbol) => values.GetValueOrDefault(symbol);

    /// <summary>Has a symbol lie where the arguments do. Appends what computes those that are no leaves.</summary>
    public void Define(
        Symbol view,
        Gather gather,
        IReadOnlyList<Expr> arguments,
        List<Block> statements,
        Origin origin
    ) => DefineOnLeaves(view, gather, Leaves(arguments, statements, origin), statements);

    /// <summary>The same for a new symbol. Gives the leaf to read, which may be a constant.</summary>
    public Expr Read(Gather gather, IReadOnlyList<Expr> arguments, List<Block> statements, Origin origin = default)
    {
        Expr[] leaves = Leaves(arguments, statements, origin);
        Expr value = gather.Apply(leaves);
        if (value.IsConstant)
        {
            return value;
        }

        Symbol view = Add(value, gather.Domain);
        DefineOnLeaves(view, gather, leaves, statements);
        return view.Node;
    }

    /// <summary>What all the points of a domain read in another, through one map.</summary>
    public Expr Read(Domain reader, Domain from, IndexMap map, Expr leaf, List<Block> statements) =>
        Read(new Gather(reader, [new GatherPart(reader.Box, from, map)]), [leaf], statements);

    /// <summary>
    /// A parameter that is a view. What it reads is known before anything that reads it, so it has no block.
    /// </summary>
    public Expr ReadParameter(Domain reader, IndexMap map, Symbol parameter)
    {
        Symbol view = symbols.Add(SymbolKind.Parameter, domain: reader);
        slots.DefineView(view, map, parameter.Node);
        return view.Node;
    }

    /// <summary>Appends a statement for a value, and gives the leaf that holds it.</summary>
    public Expr Hold(Expr value, Domain domain, List<Block> statements, Origin origin)
    {
        Symbol held = Add(value, domain);
        statements.Add(new Assignment(held, value, origin));
        return held.Node;
    }

    /// <summary>
    /// The block that says that a symbol has its values once the views of its parts have been assigned.
    /// </summary>
    public Block Joining(Symbol whole, Gather gather, IReadOnlyList<Expr> parts)
    {
        var block = new Assignment(whole, gather.Apply(parts), default);
        blocks.Add(block);
        return block;
    }

    private void DefineOnLeaves(Symbol view, Gather gather, Expr[] leaves, List<Block> statements)
    {
        ViewPart[] parts = [.. gather.Parts.Select((part, i) => new ViewPart(part.Box, slots.Of(leaves[i]), part.Map))];
        slots.Define(view, new ViewPlace(view.Domain, parts));
        statements.Add(Joining(view, gather, leaves));
    }

    private Expr[] Leaves(IReadOnlyList<Expr> arguments, List<Block> statements, Origin origin)
    {
        foreach (Expr argument in arguments.Where(argument => argument.Arguments.Length > 0).Distinct())
        {
            if (!ofArguments.TryGetValue(argument, out Assignment? held))
            {
                held = new Assignment(Add(argument, symbols.Domains.Of(argument)), argument, origin);
                ofArguments[argument] = held;
            }

            statements.Add(held);
        }

        return [.. arguments.Select(argument => ofArguments.GetValueOrDefault(argument)?.Target.Node ?? argument)];
    }

    // Its kind tells a loop whether its matrix can change between events.
    private Symbol Add(Expr value, Domain domain)
    {
        Symbol symbol = symbols.Add(
            symbols.IsContinuous(value) ? SymbolKind.Continuous : SymbolKind.Temporary,
            domain: domain
        );
        values[symbol] = value;
        return symbol;
    }
}

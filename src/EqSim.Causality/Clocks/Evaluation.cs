using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// One copy of a partition's sorted equations among those of the model, which is solved only while a guard holds.
/// </summary>
internal sealed class Evaluation
{
    private readonly PartitionLowering model;
    private readonly SortedPartition sorted;
    private readonly string name;
    private readonly Expr guard;
    private readonly Dictionary<Symbol, Expr> values = [];
    private readonly Rewriter outwards;

    public Evaluation(PartitionLowering model, SortedPartition sorted, string name, Expr guard)
    {
        this.model = model;
        this.sorted = sorted;
        this.name = name;
        this.guard = guard;
        outwards = new Rewriter(Contents.Variable | Contents.Time, (node, _) => node.Op == Op.Variable
                ? this[sorted.Symbols[node]]
            : node.Op == Op.Time ? Time
            : null);
    }

    /// <summary>What stands for time, if not time itself.</summary>
    public Expr? Time { get; init; }

    /// <summary>Whether its results are the partition's own variables, and not copies.</summary>
    public bool IsFinal { get; init; }

    /// <summary>Whether its Reals change between events.</summary>
    public bool IsContinuous { get; init; }

    /// <summary>The value of a result while the guard does not hold, given the variable for it.</summary>
    public Func<Symbol, Expr, Expr> Otherwise { get; init; } = (_, variable) => variable.Pool.Apply(Op.Pre, variable);

    /// <summary>A symbol that has not been given a value is the same as in the model.</summary>
    public Expr this[Symbol symbol]
    {
        get =>
            values.TryGetValue(symbol, out Expr? value) ? value
            : symbol.Alias is { } alias ? Of(alias)
            : symbol.PreOf is { } present ? guard.Pool.Apply(Op.Pre, sorted.Outside[present.Index])
            : sorted.Outside[symbol.Index];
        set => values[symbol] = value;
    }

    public Expr Of(Expr local) => outwards.Rewrite(local);

    public Expr Declare(Symbol symbol)
    {
        Expr variable =
            IsFinal && sorted.IsOwn(symbol)
                ? sorted.Outside[symbol.Index]
                : model.AddVariable(
                    $"{name}|{symbol.Name}",
                    symbol.Type,
                    SystemLoader.OriginOf(symbol),
                    symbol.Start is null ? null : model.StartIn(sorted, symbol.Start),
                    IsContinuous
                );
        this[symbol] = variable;
        return variable;
    }

    public void Assign(Symbol symbol, Expr value, Origin origin) =>
        model.Add(
            this[symbol],
            new FlatEquation(
                this[symbol],
                guard.Pool.If(guard, value, Otherwise(symbol, this[symbol])),
                origin,
                IsContinuous ? EquationKind.Acausal : EquationKind.When
            )
        );

    /// <summary>
    /// An equation that must be iterated on. It takes the symbol as its unknown while the guard does not hold.
    /// </summary>
    public void Require(Symbol symbol, Expr residual, Origin origin) =>
        model.Add(
            this[symbol],
            new FlatEquation(
                guard.Pool.Zero,
                guard.Pool.If(guard, residual, this[symbol] - Otherwise(symbol, this[symbol])),
                origin
            )
        );

    public void Write(List<Block> blocks)
    {
        foreach (Symbol output in blocks.SelectMany(block => block.Outputs))
        {
            Declare(output);
        }

        blocks.ForEach(Write);
    }

    private void Write(Block block)
    {
        switch (block)
        {
            case Assignment assignment:
                Assign(assignment.Target, Of(assignment.Value), assignment.Origin);
                break;
            case Loop loop:
                loop.Steps.ForEach(Write);
                for (int i = 0; i < loop.Unknowns.Length; i++)
                {
                    Require(loop.Unknowns[i], Of(loop.Residuals[i].Residual), loop.Residuals[i].Origin);
                }

                break;
            case MixedLoop mixed:
                mixed.Body.ForEach(Write);
                mixed.Updates.ForEach(Write);
                break;
        }
    }
}

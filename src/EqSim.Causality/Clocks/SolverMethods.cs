using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Writes a partition that is initialised at its first tick, and integrated from each tick to the next (section
/// 16.8.2).
/// </summary>
internal sealed class SolverMethods
{
    private readonly PartitionLowering model;
    private readonly SortedPartition sorted;
    private readonly ClockPartition partition;
    private readonly ExprPool pool;
    private readonly Expr ticks;
    private readonly Expr isFirst;
    private readonly Expr isLater;
    private readonly Expr interval;
    private readonly List<Symbol> states;
    private readonly Evaluation initial;
    private readonly Dictionary<Symbol, Expr> inputsAtTick = [];

    public SolverMethods(PartitionLowering model, SortedPartition sorted, ClockPartition partition, Expr ticks)
    {
        this.model = model;
        this.sorted = sorted;
        this.partition = partition;
        this.ticks = ticks;
        pool = ticks.Pool;
        isFirst = ticks & partition.Discretisation!.IsFirst;
        isLater = ticks & !partition.Discretisation.IsFirst;
        interval = partition.Discretisation.Interval;
        states = [.. sorted.Symbols.All.Where(symbol => symbol.IsState)];
        initial = new Evaluation(model, sorted, partition.Name + "|initial", isFirst);
        Final = new Evaluation(model, sorted, partition.Name, isLater)
        {
            IsFinal = true,
            Otherwise = (symbol, variable) => pool.If(isFirst, initial[symbol], Pre(variable)),
        };
    }

    public Evaluation Final { get; }

    public void Write()
    {
        WriteInitial();
        states.ForEach(state => Final.Declare(state));
        Final.Write(sorted.Causal.Running.AtEvents);
        SolverMethod method = partition.Discretisation!.Method;
        Func<Symbol, Expr> advanced = method switch
        {
            SolverMethod.ExplicitMidPoint2 => Stepped(1, Stage("middle", isHalfway: true, Stepped(0.5, RateBefore))),
            SolverMethod.ExplicitRungeKutta4 => RungeKutta(),
            SolverMethod.ImplicitEuler => Stepped(1, state => Final[state.Derivative!]),
            SolverMethod.ImplicitTrapezoid => Stepped(0.5, state => Final[state.Derivative!] + RateBefore(state)),
            SolverMethod.External => Integrated(),
            _ => Stepped(1, RateBefore),
        };
        foreach (Symbol state in states)
        {
            if (method is SolverMethod.ImplicitEuler or SolverMethod.ImplicitTrapezoid)
            {
                Final.Require(state, Final[state] - advanced(state), SystemLoader.OriginOf(state));
            }
            else
            {
                Final.Assign(state, advanced(state), SystemLoader.OriginOf(state));
            }
        }
    }

    private Expr Pre(Expr variable) => pool.Apply(Op.Pre, variable);

    private Expr RateBefore(Symbol state) => Pre(Final[state.Derivative!]);

    private Func<Symbol, Expr> Stepped(double fraction, Func<Symbol, Expr> rate) =>
        state => Pre(Final[state]) + (fraction * interval * rate(state));

    private void WriteInitial()
    {
        const double Agreement = 1e-7;
        initial[sorted.Causal.System.Homotopy] = pool.One;
        initial.Write(sorted.Causal.Initial.Blocks);
        foreach (Equation surplus in sorted.Causal.Initial.Surplus)
        {
            Expr allowed = Agreement * (pool.One + pool.Apply(Op.Abs, initial.Of(surplus.Left)));
            model.Add(
                new AssertAction(
                    isFirst,
                    pool.Apply(Op.LessOrEqual, pool.Apply(Op.Abs, initial.Of(surplus.Residual)), allowed),
                    pool.Text("this initial condition contradicts the other equations at the first tick"),
                    pool.Zero,
                    surplus.Origin
                )
                {
                    IsInWhen = true,
                }
            );
        }
    }

    private Func<Symbol, Expr> RungeKutta()
    {
        Func<Symbol, Expr> second = Stage("second", isHalfway: true, Stepped(0.5, RateBefore));
        Func<Symbol, Expr> third = Stage("third", isHalfway: true, Stepped(0.5, second));
        Func<Symbol, Expr> fourth = Stage("fourth", isHalfway: false, Stepped(1, third));
        return Stepped(1.0 / 6, state => RateBefore(state) + (2 * second(state)) + (2 * third(state)) + fourth(state));
    }

    /// <summary>
    /// The derivatives at given states. Halfway, a Real input is the mean of its two values, and any other still has
    /// its last.
    /// </summary>
    private Func<Symbol, Expr> Stage(string name, bool isHalfway, Func<Symbol, Expr> valueOf)
    {
        var stage = new Evaluation(model, sorted, $"{partition.Name}|{name}", isLater)
        {
            Time = isHalfway ? pool.Time - (0.5 * interval) : null,
        };
        states.ForEach(state => stage[state] = valueOf(state));
        foreach (Symbol input in isHalfway ? Inputs() : [])
        {
            stage[input] = input.IsReal ? 0.5 * (Pre(AtTick(input)) + Final[input]) : Pre(AtTick(input));
        }

        stage.Write(NeededForRates(sorted.Causal.Running.AtEvents));
        return state => stage[state.Derivative!];
    }

    /// <summary>
    /// The states as the run's own solver integrates them, with the inputs and the discrete values held from tick to
    /// tick.
    /// </summary>
    private Func<Symbol, Expr> Integrated()
    {
        Expr isRunning = model.AddVariable(partition.Name + "|running", ScalarType.Integer, partition.Origin);
        model.Add(isRunning, new FlatEquation(isRunning, Pre(isRunning) | ticks, partition.Origin, EquationKind.When));
        var between = new Evaluation(model, sorted, partition.Name + "|between", Pre(isRunning))
        {
            IsContinuous = true,
            Otherwise = (symbol, _) => Pre(Final[symbol]),
        };
        List<Block> blocks =
        [
            .. sorted.Causal.Running.AtEvents.Where(block =>
                block.Outputs.All(output => output.Kind == SymbolKind.Continuous)
            ),
        ];
        foreach (Symbol held in sorted.Causal.Running.AtEvents.Except(blocks).SelectMany(block => block.Outputs))
        {
            between[held] = Pre(Final[held]);
        }

        Inputs().ForEach(input => between[input] = Pre(AtTick(input)));
        states.ForEach(state => between.Declare(state));
        between.Write(NeededForRates(blocks));
        foreach (Symbol state in states)
        {
            Origin origin = SystemLoader.OriginOf(state);
            model.Add(
                between[state],
                new FlatEquation(
                    pool.Apply(Op.Der, between[state]),
                    pool.If(Pre(isRunning), between[state.Derivative!], pool.Zero),
                    origin
                )
            );
            model.Add(new ReinitAction(isFirst, between[state], Final[state], origin) { IsInWhen = true });
        }

        return state => Pre(between[state]);
    }

    private List<Symbol> Inputs() =>
        [.. sorted.Symbols.All.Take(sorted.Outside.Count).Where(symbol => symbol.Kind == SymbolKind.Input)];

    private Expr AtTick(Symbol input)
    {
        if (!inputsAtTick.TryGetValue(input, out Expr? held))
        {
            held = model.AddVariable($"{partition.Name}|input|{input.Name}", input.Type, partition.Origin);
            inputsAtTick[input] = held;
            model.Add(
                held,
                new FlatEquation(held, pool.If(ticks, Final[input], Pre(held)), partition.Origin, EquationKind.When)
            );
        }

        return held;
    }

    private List<Block> NeededForRates(List<Block> blocks)
    {
        HashSet<int> needed = [.. states.Select(state => state.Derivative!.Index)];
        List<Block> kept = [];
        foreach (
            Block block in Enumerable
                .Reverse(blocks)
                .Where(block => block.Outputs.Any(output => needed.Contains(output.Index)))
        )
        {
            kept.Add(block);
            needed.UnionWith(block.Reads(sorted.Symbols.Finder));
        }

        return kept;
    }
}

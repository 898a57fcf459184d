using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A clocked partition, sorted as a model of its own. What it reads from outside has become its inputs.
/// </summary>
internal sealed class SortedPartition
{
    private readonly ExprPool pool;
    private readonly List<FlatVariable> outer;
    private readonly ClockPartition partition;
    private readonly ISituation? situation;
    private readonly List<FlatVariable> variables = [];
    private readonly Dictionary<Expr, Expr> locals = [];
    private readonly Rewriter inwards;
    private readonly ExprProperty isFree;
    private readonly FlatModel alone;

    /// <param name="outer">
    /// The model's variables. The parameters that the order depends on are marked structural.
    /// </param>
    public SortedPartition(
        FlatModel model,
        List<FlatVariable> outer,
        ClockPartition partition,
        List<FlatEquation> equations,
        List<FlatEquation> initial,
        ISituation? situation
    )
    {
        pool = model.Pool;
        this.outer = outer;
        this.partition = partition;
        this.situation = situation;
        inwards = new Rewriter(Contents.Variable, (node, _) => Localise(node));
        isFree = new ExprProperty(Contents.Variable, node =>
        {
            if (node.Op != Op.Variable)
            {
                return false;
            }

            var parameter = outer[node.Index];
            return parameter is { Variability: Variability.Parameter, Fixed: false }
                || (parameter.Binding is { } binding && isFree!.HoldsIn(binding));
        });
        foreach (int variable in partition.Variables)
        {
            Declare(pool.Variable(variable), outer[variable]);
        }

        HashSet<Expr> setInWhen =
        [
            .. equations.Where(equation => equation.Kind == EquationKind.When).Select(equation => equation.Left),
        ];
        for (int i = 0; i < partition.Variables.Count; i++)
        {
            FlatVariable own = Attributed(variables[i]);
            variables[i] = own with
            {
                Variability =
                    own.Type == ScalarType.Real && !setInWhen.Contains(Outside[i])
                        ? Variability.Continuous
                        : Variability.Discrete,
                Fixed = own.Fixed && partition.Discretisation is not null,
                StateSelect = partition.Discretisation is { Method: not SolverMethod.None }
                    ? own.StateSelect
                    : StateSelect.Default,
            };
        }

        FlatEquation Local(FlatEquation equation) =>
            equation with
            {
                Left = inwards.Rewrite(equation.Left),
                Right = inwards.Rewrite(equation.Right),
                Origin = equation.Origin.MovedTo(Domain.Point),
                Partition = null,
            };
        alone = new FlatModel(model.Name, partition.Origin.Span, pool, variables, equations.ConvertAll(Local))
        {
            InitialEquations = initial.ConvertAll(Local),
        };
    }

    /// <summary>Set by <see cref="Sort"/>, if that succeeds.</summary>
    public CausalModel Causal { get; private set; } = null!;

    public SymbolCatalog Symbols => Causal.System.Symbols;

    /// <summary>What its first symbols are in the model: its own variables, and then parameters and inputs.</summary>
    public List<Expr> Outside { get; } = [];

    public bool IsOwn(Symbol symbol) => symbol.Index < partition.Variables.Count;

    public PhaseResult<CausalModel> Sort(SortingChoices choices, CancellationToken cancellation)
    {
        PhaseResult<CausalModel> sorted = Causalizer.Sort(alone, situation: null, choices, cancellation);
        if (sorted.Value is null)
        {
            return sorted;
        }

        Causal = sorted.Value;
        foreach (
            Symbol frozen in Symbols.All.Where(symbol => symbol is { Kind: SymbolKind.Parameter, IsStructural: true })
        )
        {
            int index = Outside[frozen.Index].Index;
            outer[index] = outer[index] with
            {
                IsStructural = true,
                Binding = SettingOf(outer[index]) ?? outer[index].Binding,
            };
        }

        CheckDerivatives();
        return sorted;
    }

    // The order must suit the value that a create or the run has given. The handle of a string means nothing outside
    // its pool.
    private Expr? SettingOf(FlatVariable parameter) =>
        parameter.Type != ScalarType.String && situation?.SettingOf(parameter.Name) is { } setting
            ? pool.Constant(setting)
            : null;

    private Expr Declare(Expr node, FlatVariable variable)
    {
        variables.Add(
            variable with
            {
                Direction = variable.Direction == PortDirection.Input ? PortDirection.Input : PortDirection.None,
                Destructor = null,
                Domain = Domain.Point,
            }
        );
        Outside.Add(node);
        Expr added = pool.Variable(variables.Count - 1);
        locals[node] = added;
        return added;
    }

    private FlatVariable Attributed(FlatVariable variable)
    {
        Expr? Local(Expr? attribute) => attribute is null ? null : inwards.Rewrite(attribute);
        return variable with
        {
            Binding = Local(variable.Binding),
            Start = Local(variable.Start),
            Nominal = Local(variable.Nominal),
            Min = Local(variable.Min),
            Max = Local(variable.Max),
        };
    }

    private Expr? Localise(Expr node)
    {
        if (node.Op == Op.Output && DomainFunction.Of(node[0]) is { } function && !locals.ContainsKey(node))
        {
            return ReadOfRows(node, function);
        }

        if (node.Op is not (Op.Variable or Op.Pre) || locals.ContainsKey(node))
        {
            return locals.GetValueOrDefault(node);
        }

        // Only a partition that is initialised can have a say in its pre values.
        if (
            node.Op == Op.Pre
            && partition.Discretisation is not null
            && locals.TryGetValue(node[0], out Expr? own)
            && own.Index < partition.Variables.Count
        )
        {
            return null;
        }

        FlatVariable variable = outer[(node.Op == Op.Pre ? node[0] : node).Index];
        if (node.Op == Op.Pre || variable.Variability > Variability.Parameter || isFree.HoldsIn(node))
        {
            return Declare(
                node,
                new FlatVariable(variable.Name, variable.Type, Variability.Discrete, variable.Span)
                {
                    Direction = PortDirection.Input,
                }
            );
        }

        return Declare(
            node,
            Attributed(
                new FlatVariable(variable.Name, variable.Type, variable.Variability, variable.Span)
                {
                    Binding = SettingOf(variable) ?? variable.Binding ?? variable.Start,
                    Fixed = true,
                    IsGivenByRun = variable.IsGivenByRun,
                }
            )
        );
    }

    // The whole model is sorted later, and then puts it after what it reads.
    private Expr ReadOfRows(Expr read, DomainFunction function)
    {
        Expr term = read[0][1];
        bool isCopy = function.Access == DomainAccess.Pick && term.Op == Op.Variable;
        ScalarType type = isCopy ? outer[term.Index].Type : ScalarType.Real;
        return Declare(
            read,
            new FlatVariable(function.Name, type, Variability.Discrete, partition.Origin.Span)
            {
                Direction = PortDirection.Input,
            }
        );
    }

    /// <summary>
    /// Section 16.5.2. An input is constant to the phases that have run, which would make its derivative zero.
    /// </summary>
    private void CheckDerivatives()
    {
        bool IsSampled(int index) =>
            Symbols[index] is { Kind: SymbolKind.Input, IsReal: true }
            && index < Outside.Count
            && (Outside[index].Op != Op.Variable || outer[Outside[index].Index].Variability > Variability.Parameter);

        foreach (
            Equation differentiated in Causal
                .Running.Matches.Select(match => match.Equation.Integral)
                .OfType<Equation>()
                .Where(equation => Symbols.Finder.Smooth(equation.Left, equation.Right).Exists(IsSampled))
        )
        {
            throw new EqSimException(
                CausalityCodes.SampledDerivative,
                "the equations on this clock need the derivative of a sampled value, which has none",
                differentiated.Origin,
                "pass the value through a filter of sufficient order"
            );
        }

        if (Causal.System.StateSets.Count > 0)
        {
            throw new EqSimException(
                CausalityCodes.ChangingStructure,
                "the equations on this clock have no fixed choice of states, which is not supported",
                partition.Origin,
                "choose the states with stateSelect = StateSelect.always"
            );
        }
    }
}

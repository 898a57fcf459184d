using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Connections;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Messages;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language;

/// <summary>The parts of one translation. Sizes depend on values and values on sizes, so they call one another on demand.</summary>
internal sealed class Translation
{
    public Translation(ClassNode model, FlattenOptions options, Decisions decisions, PhaseReport report, Unrolling unrolling)
    {
        (DynamicIfs, Report, Unrolling) = (decisions.InForce<MakeIfDynamic>(), report, unrolling);
        (Global, Options) = (model.Global, options);
        (Budget.Span, Budget.OnLargeModel) = (model.Syntax.Span, options.OnLargeModel);
        Pool = Budget.CreatePool();
        Typer = new Typer(Budget, constant => Literals.Of(constant, this));
        Tree = new InstanceTree(this, model);
        Bindings = new Bindings(this);
        Overrides = new Overrides(this);
        Parameters = new ParameterEvaluator(this);
        Scalariser = new Scalariser(this);
        References = new ReferenceEvaluator(this);
        Subscripts = new SubscriptEvaluator(this);
        Builtins = new BuiltinEvaluator(this);
        ModelOperators = new ModelOperatorEvaluator(this);
        Clocks = new ClockEvaluator(this);
        Calls = new CallEvaluator(this);
        Sections = new TypedSections(Typer);
        Output = new FlatOutput(this);
        Configuration = new Configuration(this);
        Populations = new Populations(this);
        Tables = new Tables(this);
        RunVariables = new RunVariables(this);
        Ports = new Ports(this);
        Sends = new Sends(this);
        Connections = new ConnectionPhase(this);
    }

    public List<MakeIfDynamic> DynamicIfs { get; }

    public PhaseReport Report { get; }

    public Unrolling Unrolling { get; }

    public ExprPool Pool { get; }

    public GlobalScope Global { get; }

    public Budget Budget => Global.Budget;

    public FlattenOptions Options { get; }

    public Typer Typer { get; }

    public InstanceTree Tree { get; }

    public Bindings Bindings { get; }

    public Overrides Overrides { get; }

    public ParameterEvaluator Parameters { get; }

    public Scalariser Scalariser { get; }

    public ReferenceEvaluator References { get; }

    public SubscriptEvaluator Subscripts { get; }

    public BuiltinEvaluator Builtins { get; }

    public ModelOperatorEvaluator ModelOperators { get; }

    public ClockEvaluator Clocks { get; }

    public CallEvaluator Calls { get; }

    public TypedSections Sections { get; }

    public FlatOutput Output { get; }

    public Configuration Configuration { get; }

    public Populations Populations { get; }

    public Tables Tables { get; }

    public RunVariables RunVariables { get; }

    public Ports Ports { get; }

    public Sends Sends { get; }

    public ConnectionPhase Connections { get; }
}

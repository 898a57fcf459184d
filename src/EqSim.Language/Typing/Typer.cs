using EqSim.Functions.Tree;

namespace EqSim.Language.Typing;

/// <summary>The parts that turn syntax into the typed tree, which call one another.</summary>
internal sealed class Typer
{
    /// <param name="constantValue">Gives a constant that a function reads as a literal.</param>
    public Typer(Budget budget, Func<ComponentReference, TypedExpression> constantValue)
    {
        Budget = budget;
        Expressions = new ExpressionTyper(this);
        References = new ReferenceTyper(this, constantValue);
        Subscripts = new SubscriptTyper(this);
        Iterators = new IteratorTyper(this);
        Operators = new OperatorTyper(this);
        Overloads = new OverloadResolver(this);
        Calls = new CallTyper(this);
        Builtins = new BuiltinTyper(this);
        ModelOperators = new ModelOperatorTyper(this);
        Clauses = new ClauseTyper(this);
        Functions = new FunctionTyper(this);
    }

    public Budget Budget { get; }

    public ExpressionTyper Expressions { get; }

    public ReferenceTyper References { get; }

    public SubscriptTyper Subscripts { get; }

    public IteratorTyper Iterators { get; }

    public OperatorTyper Operators { get; }

    public OverloadResolver Overloads { get; }

    public CallTyper Calls { get; }

    public BuiltinTyper Builtins { get; }

    public ModelOperatorTyper ModelOperators { get; }

    public ClauseTyper Clauses { get; }

    public FunctionTyper Functions { get; }
}

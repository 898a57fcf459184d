using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;

namespace EqSim.Language.Typing;

/// <param name="Subscripts">Empty, or one for each dimension as in <see cref="IndexExpression"/>.</param>
internal readonly record struct ReferenceStep(ComponentNode Component, IReadOnlyList<TypedExpression?> Subscripts)
{
    public int Rank =>
        Subscripts.Count == 0
            ? Component.Rank
            : Subscripts.Count(subscript => subscript is null || subscript.Type.Rank > 0);
}

/// <summary>
/// A path of components. Which instance the first belongs to depends on where the expression is evaluated.
/// </summary>
internal sealed record ComponentReference(IReadOnlyList<ReferenceStep> Steps, DataType Type, SourceSpan Span)
    : TypedExpression(Type, Span)
{
    public ComponentNode Last => Steps[^1].Component;

    /// <summary>Starts at a connector of the class where it is written (section 9.1.2).</summary>
    public bool IsOutside { get; init; }

    /// <summary>In a connection: the rest of the name, which leads into an expandable connector.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<TypedExpression?> Subscripts)> Tail { get; init; } = [];

    public bool HasSubscripts
    {
        get
        {
            // Asked of every reference in a model, which an enumerator for each would slow.
            for (int i = 0; i < Steps.Count; i++)
            {
                if (Steps[i].Subscripts.Count > 0)
                {
                    return true;
                }
            }

            return false;
        }
    }

    public static ComponentReference To(IReadOnlyList<ReferenceStep> steps, SourceSpan span)
    {
        ElementType element = steps[^1].Component.Class.ElementType;
        int rank = 0;
        for (int i = 0; i < steps.Count; i++)
        {
            rank += steps[i].Rank;
        }

        return new ComponentReference(steps, new DataType(element, rank), span);
    }
}

/// <summary>The operators that mean something only in a model.</summary>
internal enum ModelOperator
{
    Time,
    Initial,
    Terminal,
    Der,
    Pre,
    NoEvent,
    Sample,
    Delay,
    Homotopy,
    Cardinality,
    InStream,
    ActualStream,
    IsRoot,
    Rooted,
    InstanceName,
    RandomKey,
    Received,

    /// <summary>A <see cref="NearRange"/>.</summary>
    Near,

    /// <summary>A <see cref="ClockExpression"/>.</summary>
    Clocked,

    /// <summary>Marks the condition of a dynamic if. It is never evaluated.</summary>
    Switch,
}

internal record ModelOperation(
    ModelOperator Operator,
    IReadOnlyList<TypedExpression> Arguments,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

internal sealed record EquationStatement(TypedExpression Left, TypedExpression Right, SourceSpan Span)
    : TypedStatement(Span);

internal sealed record ConnectStatement(ComponentReference Left, ComponentReference Right, SourceSpan Span)
    : TypedStatement(Span);

internal enum GraphOperator
{
    Branch,
    Root,
    PotentialRoot,

    /// <summary>Not in the specification: a root, or a vector of them, that no other may be joined to.</summary>
    UniqueRoot,
}

/// <param name="Second">
/// The other end of a branch, the priority of a potential root, or the message of a unique one.
/// </param>
internal sealed record GraphStatement(
    GraphOperator Operator,
    ComponentReference Node,
    TypedExpression? Second,
    SourceSpan Span
) : TypedStatement(Span);

internal sealed record WhenBranch(TypedExpression Condition, IReadOnlyList<TypedStatement> Body);

internal sealed record WhenStatement(IReadOnlyList<WhenBranch> Branches, SourceSpan Span) : TypedStatement(Span);

internal sealed record ReinitStatement(TypedExpression State, TypedExpression Value, SourceSpan Span)
    : TypedStatement(Span);

internal sealed record TerminateStatement(TypedExpression Message, SourceSpan Span) : TypedStatement(Span);

internal abstract record PopulationStatement(ComponentReference Population, SourceSpan Span) : TypedStatement(Span);

/// <param name="Values">Targets are as in <see cref="Structure.CreationValue"/>.</param>
internal sealed record CreateStatement(
    ComponentReference Population,
    IReadOnlyList<(string Target, TypedExpression Value)> Values,
    SourceSpan Span
) : PopulationStatement(Population, Span);

/// <summary>The subscript of the population says which members go.</summary>
internal sealed record RemoveStatement(ComponentReference Population, SourceSpan Span)
    : PopulationStatement(Population, Span);

internal sealed record SendStatement(
    ComponentReference Port,
    TypedExpression Message,
    TypedExpression? Delay,
    SourceSpan Span
) : TypedStatement(Span);

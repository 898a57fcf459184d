using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

internal enum SymbolKind : byte
{
    Parameter,

    /// <summary>Written by the user or the runtime, at events.</summary>
    Input,
    Pre,
    Discrete,

    /// <summary>The value that a relation or a rounding holds between events.</summary>
    Condition,
    Continuous,

    /// <summary>An intermediate value of the plan.</summary>
    Temporary,
}

/// <summary>A variable of the flat model or one made from it, with what causalisation has learnt about it.</summary>
internal sealed class Symbol(Expr node, SymbolKind kind, ScalarType type, string? name)
{
    // These two are asked for so often that following a reference for them shows.
    private readonly bool isDeclaredAsView;

    public int Index { get; } = node.Index;

    public Expr Node { get; } = node;

    public SymbolKind Kind { get; } = kind;

    public ScalarType Type { get; } = type;

    public string Name =>
        name
        ?? (
            Integral is not null ? $"der({Integral.Name})"
            : PreOf is not null ? $"pre({PreOf.Name})"
            : "$" + Index
        );

    public FlatVariable? Declaration
    {
        get;
        init
        {
            field = value;
            isDeclaredAsView = value?.Form == VariableForm.View;
        }
    }

    /// <summary>For each of whose points it has a value.</summary>
    public Domain Domain { get; init; } = Domain.Point;

    /// <summary>The roster of which it is a column, or 0.</summary>
    public int Roster => Domain.Roster;

    /// <inheritdoc cref="VariableForm.View"/>
    public bool IsView => Root.isDeclaredAsView;

    public Expr? Binding { get; set; }

    /// <summary>The binding, or for a view what each of its parts reads.</summary>
    public Expr[] Bindings =>
        Binding is null ? []
        : Gather.Of(Binding) is null ? [Binding]
        : Binding[0].Arguments;

    /// <summary>The first guess, and the initial value where nothing else gives one.</summary>
    public Expr? Start { get; set; }

    public StartRank StartRank { get; set; } = StartRank.None;

    /// <summary>
    /// The number of the variable whose start value it has: its own, or that of a more confident alias.
    /// </summary>
    public int StartOwner { get; set; } = node.Index;

    public bool HasOwnStart => StartRank != StartRank.None;

    public bool IsFixed => StartRank == StartRank.Fixed;

    public Retranslation Retranslation { get; set; }

    public Expr? Nominal { get; set; }

    public StateSelect StateSelect { get; set; } = StateSelect.Default;

    /// <summary>What stands for an eliminated variable: another one, its negative, or a parameter expression.</summary>
    public Expr? Alias { get; set; }

    /// <summary>Whether the model's text takes its derivative, or that of an alias.</summary>
    public bool IsDifferentiated { get; set; }

    public bool IsState { get; set; }

    /// <summary>A parameter that the initial equations determine.</summary>
    public bool IsFree { get; set; }

    /// <summary>A parameter whose binding was written as an initial equation, so that it cannot be set.</summary>
    public bool IsGivenInitially { get; set; }

    public bool IsStructural { get; set; }

    /// <summary>Whether it takes the result of a call that stands as a statement.</summary>
    public bool IsForEffect { get; set; }

    public Symbol? Derivative { get; set; }

    public Symbol? Integral { get; set; }

    public Symbol? Pre { get; set; }

    public Symbol? PreOf { get; init; }

    public Symbol Root => Integral?.Root ?? PreOf ?? this;

    public bool IsReal => Type == ScalarType.Real && Kind != SymbolKind.Condition;

    /// <summary>Whether the equations must determine it, or else its derivative.</summary>
    /// <summary>
    /// Whether it is no Real, yet an algorithm can change it between events, as it does the counter of a while-loop.
    /// </summary>
    public bool StepsWithoutEvents =>
        Kind == SymbolKind.Discrete && Declaration is { Variability: Variability.Continuous };

    public bool IsVariable =>
        Alias is null && Kind is SymbolKind.Continuous or SymbolKind.Discrete or SymbolKind.Condition;

    /// <summary>Makes a nameless constant of a derivative that nothing reads.</summary>
    public void DropDerivative()
    {
        Derivative!.Integral = null;
        Derivative.Alias = Node.Pool.Zero;
        Derivative = null;
    }
}

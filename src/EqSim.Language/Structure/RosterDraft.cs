using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>A <see cref="FlatRoster"/> while it is flattened.</summary>
internal sealed class RosterDraft(int number, Slot slot, Template template, Expr size, Unrolling unrolling)
{
    public int Number { get; } = number;

    public Domain Rows { get; } = slot.Parent.Domain.WithRows(number);

    /// <summary>Its one element stands for every member.</summary>
    public Slot Slot { get; } = slot;

    public Template Template { get; } = template;

    public Expr Size { get; } = size;

    /// <summary>The value of an iterator over it. As a subscript, it means the row at hand.</summary>
    public Expr Position { get; set; } = size;

    /// <summary>Null for an inbox.</summary>
    public Expr? Serial { get; set; }

    public List<int> Inputs { get; } = [];

    /// <summary>Whether its rows are pairs. Its slot is then that of the partners.</summary>
    public bool IsOfPairs { get; init; }

    public Pairing? Pairing { get; set; }

    public string Name => IsOfPairs ? PairDraft.NameOf(Number) : Slot.Name;

    public string Declaration => Slot.Component.FullName;

    public RosterKind Kind =>
        IsOfPairs ? RosterKind.Pairs
        : Slot.Component.IsInbox ? RosterKind.Messages
        : Slot.Component.Class.IsRecord ? RosterKind.Records
        : RosterKind.Components;

    /// <inheritdoc cref="FlatRoster.LeastMembers"/>
    public int LeastMembers => unrolling.LeastMembersOf(Declaration);

    public bool AreTiesTurned => unrolling.AreTiesTurned(Declaration);

    /// <summary>Whether some of its members are tied to each other in a way that could be turned.</summary>
    public bool HasTurnableTies { get; set; }

    /// <inheritdoc cref="Unrolling.Require"/>
    public void Require(int members) => unrolling.Require(this, members);

    /// <inheritdoc cref="Unrolling.Unroll"/>
    public void AskToUnroll(string reason) => unrolling.Unroll(this, reason);

    /// <inheritdoc cref="Unrolling.Turn"/>
    public void AskToTurn(string reason) => unrolling.Turn(this, reason);

    /// <inheritdoc cref="Unrolling.Suspect"/>
    public void Suspect() => unrolling.Suspect(this);
}

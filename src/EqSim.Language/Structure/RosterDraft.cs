using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>A <see cref="FlatRoster"/> while it is flattened.</summary>
internal sealed class RosterDraft(
    int number,
    Slot slot,
    Template template,
    Expr size,
    Unrolling unrolling,
    RosterDraft? owners = null
)
{
    public int Number { get; } = number;

    public Domain Rows { get; } = slot.Parent.Domain.WithRows(number, depth: 1 + (owners?.Rows.Depth ?? 0));

    /// <summary>Its one element stands for every member.</summary>
    public Slot Slot { get; } = slot;

    public Template Template { get; } = template;

    /// <summary>The roster in whose members it is declared, if any.</summary>
    public RosterDraft? Owners => owners;

    /// <summary>Itself, its owners, and theirs.</summary>
    public IEnumerable<RosterDraft> Lineage => (owners?.Lineage ?? []).Prepend(this);

    /// <summary>The outermost of those, which is what is unrolled.</summary>
    public RosterDraft Root => owners?.Root ?? this;

    /// <summary>If it has owners, it is a column of theirs.</summary>
    public Expr Size { get; } = size;

    /// <summary>How many rows it has, whoever owns them.</summary>
    public Expr Count
    {
        get => field ?? Size;
        set;
    }

    /// <summary>The position of the row at hand among all those.</summary>
    public Expr Index
    {
        get => field ?? Position;
        set;
    }

    /// <summary>Null unless it has owners.</summary>
    public Nesting? Nesting { get; set; }

    /// <inheritdoc cref="Nesting.Link"/>
    public Expr? Link => Nesting is null ? null : Size.Pool.Variable(Nesting.Link);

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
    public int LeastMembers => IsOfPairs ? 0 : unrolling.LeastMembersOf(Declaration);

    public bool AreTiesTurned => unrolling.AreTiesTurned(Declaration);

    /// <summary>Whether some of its members are tied to each other in a way that could be turned.</summary>
    public bool HasTurnableTies { get; set; }

    /// <summary>Whether it is the other, or nested in it.</summary>
    public bool IsWithin(RosterDraft? other) => other == this || owners?.IsWithin(other) == true;

    /// <inheritdoc cref="Unrolling.Require"/>
    public void Require(int members)
    {
        if (owners is null)
        {
            unrolling.Require(this, members);
        }
        else if (members > 0)
        {
            AskToUnroll($"the equations of '{Slot.Component.Name}' in its members need that to have some");
        }
    }

    /// <inheritdoc cref="Unrolling.Unroll"/>
    public void AskToUnroll(string reason) => unrolling.Unroll(Root, reason);

    /// <inheritdoc cref="Unrolling.Turn"/>
    public void AskToTurn(string reason) => unrolling.Turn(this, reason);

    /// <inheritdoc cref="Unrolling.Suspect"/>
    public void Suspect() => unrolling.Suspect(Root);
}

using System.Globalization;
using System.Text;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;

namespace EqSim.Language.Instances;

/// <summary>The model, one element of a structured component, or a class whose constants are read.</summary>
internal sealed class Instance(ClassNode type, Instance? parent, Slot? owner, int offset)
{
    private Slot?[] slots = new Slot?[type.Components.Count];

    public ClassNode Class { get; } = type;

    public Instance? Parent { get; } = parent;

    /// <summary>The component that it is an element of.</summary>
    public Slot? Owner { get; } = owner;

    public int Offset { get; } = offset;

    /// <summary>Part of a class that is only looked into, so that it has no variables.</summary>
    public bool IsStatic { get; init; }

    /// <summary>Set if it is, or is part of, the one member that stands for all of a roster's.</summary>
    public RosterDraft? Roster { get; } = owner?.EnclosingRoster;

    /// <summary>Set if it is, or is part of, a dynamic component whose condition is a mode.</summary>
    public ModeBranch? Branch { get; } = owner?.Branch ?? parent?.Branch;

    /// <summary>It stands for one instance at each point.</summary>
    public Domain Domain { get; } = owner?.Domain ?? Domain.Point;

    /// <summary>An <see cref="IndexedText"/> over its domain; empty for the model.</summary>
    public string Name => field ??= Owner?.NameOf(Offset) ?? (IsStatic ? Class.FullName : "");

    public Origin OriginOf(SourceSpan span) => new(span, Name) { Domain = Roster?.Rows ?? Domain };

    public ref Slot? SlotAt(int index)
    {
        if (index >= slots.Length)
        {
            Array.Resize(ref slots, Class.Components.Count);
        }

        return ref slots[index];
    }
}

internal enum Progress : byte
{
    NotStarted,
    Running,
    Done,
}

/// <summary>
/// One component of one instance, with all its elements. It is filled in piece by piece, as each is needed.
/// </summary>
internal sealed class Slot(TypedComponent typed, Instance parent)
{
    /// <summary>A size that has not been evaluated yet.</summary>
    public const int Unknown = -1;

    public TypedComponent Typed { get; } = typed;

    public ComponentNode Component => Typed.Component;

    public Instance Parent { get; } = parent;

    public int[] Sizes { get; set; } = [];

    /// <summary>Of the elements that are stored, which offsets count.</summary>
    public int Count { get; set; } = Unknown;

    /// <summary>Null unless it is an array that is kept whole.</summary>
    public AxisLayout? Layout { get; set; }

    /// <summary>The axes of the arrays around it, and then its own.</summary>
    public Domain Domain =>
        Layout is null ? Parent.Domain : field ??= Parent.Domain.WithAxes(Layout.Box, Layout.Iterators);

    /// <summary>Of all its elements in one instance.</summary>
    public int Length => Layout is null ? Count : Count * (int)Layout.Box.Count;

    /// <summary>Of a structured component.</summary>
    public Instance[] Elements { get; set; } = [];

    /// <summary>Of a primitive component: its elements are the variables from this one on.</summary>
    public int FirstVariable { get; set; } = Unknown;

    public Progress Presence { get; set; }

    public bool IsPresent { get; set; }

    /// <summary>Of a dynamic component whose condition is a mode: where it exists.</summary>
    public ModeBranch? Branch { get; set; }

    public Progress Binding { get; set; }

    public SymbolicValue Value { get; set; }

    /// <summary>Of a population or an inbox that is one, and of its position column.</summary>
    public RosterDraft? Roster { get; set; }

    public RosterDraft? EnclosingRoster => Roster ?? Parent.Roster;

    /// <summary>The full name of what nobody declared.</summary>
    public string? GivenName { get; init; }

    public string Name =>
        GivenName ?? (Parent.Name == "" ? Component.Name : string.Concat(Parent.Name, ".", Component.Name));

    public string NameOf(int offset)
    {
        if (Sizes.Length == 0 || Roster is not null)
        {
            return Sizes.Length == 0 ? Name : Name + FlatRoster.AnyRow;
        }

        StringBuilder name = new StringBuilder(Name).Append('[');
        for (int i = 0, stride = Count, axis = Parent.Domain.Box.Rank; i < Sizes.Length; i++)
        {
            if (Layout?.IsAxis(i) == true)
            {
                name.Append(i > 0 ? "," : "").Append(IndexedText.Hole(Subscript.Along(axis++)));
                continue;
            }

            stride /= Sizes[i];
            int position = offset / stride % Sizes[i];
            name.Append(i > 0 ? "," : "")
                .Append(
                    Typed.IndexTypes[i] switch
                    {
                        EnumerationType enumeration => $"{enumeration.Name}.{enumeration.Literals[position]}",
                        { Scalar: ScalarType.Boolean } => position == 0 ? "false" : "true",
                        _ => (position + 1).ToString(CultureInfo.InvariantCulture),
                    }
                );
        }

        return name.Append(']').ToString();
    }
}

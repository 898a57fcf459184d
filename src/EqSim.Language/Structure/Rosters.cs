using EqSim.Equations;
using EqSim.Language.Clocks;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The populations and inboxes that are rosters.</summary>
internal sealed class Rosters(ExprPool pool, InstanceTree tree, RunVariables runVariables, Unrolling unrolling)
{
    private readonly Dictionary<Expr, RosterDraft> bySize = [];
    private readonly VariableFinder finder = new();

    public List<RosterDraft> All { get; } = [];

    /// <summary>Makes a population or an inbox a roster, unless it is unrolled. Tells which.</summary>
    public bool TryOpen(Slot slot, IStructure? structure)
    {
        if (slot.Parent.Roster is { } enclosing)
        {
            enclosing.AskToUnroll(
                slot.Component.IsInbox ? "its members receive messages" : "its members have populations of their own"
            );
            return false;
        }

        if (slot.Parent.IsStatic || unrolling.TemplateOf(slot.Component.FullName) is not { } template)
        {
            return false;
        }

        int least = unrolling.LeastMembersOf(slot.Component.FullName);
        if (least > 0 && structure?.HasAtLeast(slot.Name, least) != true)
        {
            return false;
        }

        var roster = new RosterDraft(All.Count + 1, slot, template, runVariables.Size(slot), unrolling);
        roster.Position = runVariables.Position(roster);
        bySize[roster.Size] = roster;
        slot.Roster = roster;
        All.Add(roster);
        return true;
    }

    /// <summary>Adds a roster for pairs whose partners are the members of another.</summary>
    public RosterDraft OpenPairs(RosterDraft partners, Expr size)
    {
        var roster = new RosterDraft(All.Count + 1, partners.Slot, Template.Unused, size, unrolling)
        {
            IsOfPairs = true,
        };
        bySize[size] = roster;
        All.Add(roster);
        return roster;
    }

    /// <summary>The roster of which a variable is a column.</summary>
    public RosterDraft? Of(Expr variable) =>
        variable.Op != Op.Variable ? null
        : tree.Variables.OwnerOf(variable.Index) is { } slot ? slot.EnclosingRoster
        : All.ElementAtOrDefault(tree.Variables.DomainOf(variable.Index).Roster - 1);

    /// <summary>The same of a derivative, a pre value or the result of a clock operator too.</summary>
    public RosterDraft? OfValue(Expr value) =>
        ClockOperator.Of(value) is { } use
            ? All.ElementAtOrDefault(use.Origin.Roster - 1)
            : Of(value.Op is Op.Pre or Op.Der ? value[0] : value);

    /// <summary>The roster whose size an expression is.</summary>
    public RosterDraft? Measured(Expr size) => bySize.GetValueOrDefault(size);

    /// <summary>A roster whose size or columns an expression reads.</summary>
    public RosterDraft? Mentioned(Expr value) =>
        All.Count == 0
            ? null
            : finder
                .All(value)
                .Select(pool.Variable)
                .Select(variable => Of(variable) ?? bySize.GetValueOrDefault(variable))
                .FirstOrDefault(roster => roster is not null);
}

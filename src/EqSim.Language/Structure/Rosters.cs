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

    // What belongs to a component is left for the last pass, which knows where it is written.
    private OwnerReads OwnerReads =>
        field ??= new OwnerReads(this, OfValue, (node, _) => OwnerReads.BelongsToComponent(node) ? node : null);

    /// <summary>Makes a population or an inbox a roster, unless it is unrolled. Tells which.</summary>
    public bool TryOpen(Slot slot, IStructure? structure)
    {
        if (slot.Parent.IsStatic)
        {
            return false;
        }

        RosterDraft? owners = slot.Parent.Roster;
        int least = unrolling.LeastMembersOf(slot.Component.FullName);
        Template? template = unrolling.TemplateOf(slot.Component.FullName);
        if (template is null || (least > 0 && (owners is not null || structure?.HasAtLeast(slot.Name, least) != true)))
        {
            owners?.AskToUnroll($"'{slot.Component.Name}' in its members is translated at every size");
            return false;
        }

        var roster = new RosterDraft(All.Count + 1, slot, template, runVariables.Size(slot), unrolling, owners);
        roster.Position = runVariables.Position(roster);
        if (owners is not null)
        {
            runVariables.Nest(roster);
        }

        bySize[roster.Count] = roster;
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

    /// <summary>Combines a term over all rows of a roster, or over those of the owner at hand.</summary>
    public Expr Total(Op op, RosterDraft roster, Expr term) =>
        roster.Owners is not { } owners
            ? DomainFunction.Total(op, roster.Rows, roster.Size, term)
            : DomainFunction.TotalBy(
                op,
                roster.Rows,
                roster.Count,
                OwnerReads.In(roster.Number, term),
                roster.Link!,
                owners.Index
            );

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

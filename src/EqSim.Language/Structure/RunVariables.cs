using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>Makes the variables that nobody declares, and that the run fills in.</summary>
internal sealed class RunVariables(ExprPool pool, GlobalScope global, InstanceTree tree)
{
    private readonly Dictionary<(ComponentNode Purpose, string Type), ComponentNode> components = [];

    /// <summary>A parameter of a member, which takes one of the values of its <c>create</c>.</summary>
    public Expr Passed(Instance member, int number, bool isText) =>
        Add(
            member.Owner!,
            member,
            FormattableString.Invariant($"{member.Name}.${number}"),
            isText ? "String" : "Real",
            null
        );

    /// <summary>A parameter of a member, which holds its serial number.</summary>
    public Expr Serial(Instance member) =>
        Add(member.Owner!, member, member.Name + FlatRoster.SerialSuffix, "Real", null);

    /// <summary>How many members or messages there are.</summary>
    public Expr Size(Slot population) =>
        Add(population, population.Parent, population.Name + FlatRoster.SizeSuffix, "Integer", null);

    public Expr Position(RosterDraft roster) => Column(roster, FlatRoster.PositionSuffix);

    /// <summary>Gives a nested roster all that ties it to its owners.</summary>
    public void Nest(RosterDraft roster)
    {
        Slot slot = roster.Slot;
        int OfOwners(string suffix) => Add(slot, slot.Parent, slot.Name + suffix, "Integer", null).Index;
        roster.Count = Add(slot, tree.Top, slot.Name.Replace(FlatRoster.AnyRow, "") + ".$count", "Integer", null);
        roster.Index = roster.Position;
        roster.Position = Column(roster, ".$place");
        roster.Nesting = new Nesting(
            roster.Owners!.Number,
            Link: Column(roster, ".$link").Index,
            OwnerSerial: Column(roster, ".$owner").Index,
            roster.Size.Index,
            Created: OfOwners(".$created"),
            Place: roster.Position.Index,
            Order: Column(roster, ".$order").Index,
            First: OfOwners(".$first")
        );
    }

    private Expr Column(RosterDraft roster, string suffix) =>
        Add(roster.Slot, roster.Slot.Parent, roster.Slot.Name + FlatRoster.AnyRow + suffix, "Integer", roster);

    private Expr Add(Slot purpose, Instance owner, string name, string typeName, RosterDraft? roster)
    {
        if (!components.TryGetValue((purpose.Component, typeName), out ComponentNode? component))
        {
            SourceSpan span = purpose.Component.Span;
            var syntax = new ComponentSyntax("$", new NameSyntax([typeName], false, span), span)
            {
                Prefixes = typeName == "Integer" ? Prefixes.None : Prefixes.Parameter,
            };
            component = new ComponentNode(syntax, owner.Class)
            {
                GivenClass = global.Predefined(typeName)!.Class,
                IsSetByRun = true,
            };
            components[(purpose.Component, typeName)] = component;
        }

        var slot = new Slot(tree.Typed(component), owner) { GivenName = name, Roster = roster };
        tree.Expand(slot);
        return pool.Variable(slot.FirstVariable);
    }
}

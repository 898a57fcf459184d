using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Populations and their members. All members share one class, like the elements of any array, so the modifiers of a
/// <c>create</c> reach a member as values.
/// </summary>
internal sealed class Populations(ExprPool pool, Rosters rosters, RunVariables runVariables, IStructure? structure)
{
    private readonly Dictionary<Instance, Dictionary<string, (SymbolicValue Value, bool IsOptional)>> given = [];
    private readonly Dictionary<Instance, Expr> serials = [];

    public static string TargetOf(ComponentNode component, string? attribute) =>
        attribute is null ? component.FullName : $"{component.FullName} {attribute}";

    /// <summary>
    /// How many elements a population or an inbox has in the flat model. This decides whether it is a roster.
    /// </summary>
    public int CountOf(Slot population) => rosters.TryOpen(population, structure) ? 1 : SitesOf(population).Count;

    /// <summary>
    /// What the <c>create</c> of the enclosing member gave to a component or its attribute; none if nothing.
    /// </summary>
    public (SymbolicValue Value, bool IsOptional) Given(Slot slot, string? attribute)
    {
        if (!slot.Component.IsInMember || slot.Component.IsSetByRun || slot.Parent.IsStatic)
        {
            return default;
        }

        Instance member = slot.Parent;
        while (!member.Owner!.Component.IsPopulation)
        {
            member = member.Parent!;
        }

        return ValuesOf(member).GetValueOrDefault(TargetOf(slot.Component, attribute));
    }

    /// <summary>Takes the declared value in those members of a roster whose <c>create</c> gave none.</summary>
    public SymbolicValue OrDeclared(SymbolicValue given, SymbolicValue declared, Slot slot)
    {
        if (declared.IsNone)
        {
            slot.EnclosingRoster!.AskToUnroll($"only some of its creates set '{slot.Component.Name}'");
            return given;
        }

        return ValueShapes.Zip(
            given,
            declared,
            (first, second) => pool.If(pool.Apply(Op.Equal, first, first), first, second),
            "The value and the declared one",
            slot.Component.Span
        );
    }

    /// <summary>Makes the member's generated parameters when first asked.</summary>
    public Dictionary<string, (SymbolicValue Value, bool IsOptional)> ValuesOf(Instance member)
    {
        if (!given.TryGetValue(member, out Dictionary<string, (SymbolicValue Value, bool IsOptional)>? values))
        {
            values = [];
            given[member] = values;
            if (!member.Owner!.Component.IsInbox)
            {
                SerialOf(member);
            }

            int passed = 0;
            foreach (
                CreationValue value in member.Owner!.Roster?.Template.Values
                    ?? (SitesOf(member.Owner)[member.Offset] as CreationSite)?.Values
                    ?? []
            )
            {
                SymbolicValue[] scalars =
                [
                    .. value.Constants.Select(constant =>
                        (SymbolicValue)(
                            constant switch
                            {
                                double number => pool.Constant(number),
                                string text => pool.Text(text),
                                _ => Input(member, ++passed, value.IsText),
                            }
                        )
                    ),
                ];
                values[value.Target] = (SymbolicValue.Of(value.Sizes, scalars), value.IsOptional);
            }
        }

        return values;
    }

    public Expr SerialOf(Instance member)
    {
        if (!serials.TryGetValue(member, out Expr? serial))
        {
            serial = runVariables.Serial(member);
            serials[member] = serial;
            member.Roster?.Serial = serial;
        }

        return serial;
    }

    private IReadOnlyList<object> SitesOf(Slot population) => structure?.MembersOf(population.Name) ?? [];

    private Expr Input(Instance member, int number, bool isText)
    {
        Expr input = runVariables.Passed(member, number, isText);
        member.Roster?.Inputs.Add(input.Index);
        return input;
    }
}

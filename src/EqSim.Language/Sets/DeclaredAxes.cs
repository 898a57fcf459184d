using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;

namespace EqSim.Language.Sets;

/// <summary>Decides which dimensions of a declared array are axes.</summary>
internal sealed class DeclaredAxes(Indexer indexer, SetPolicy policy)
{
    /// <inheritdoc cref="SetPolicy.IsAbandoned"/>
    public bool IsAbandoned => policy.IsAbandoned;

    /// <summary>Whether an array could be kept whole, if its sizes call for it.</summary>
    public bool MayHaveAxes(Slot slot)
    {
        ComponentNode component = slot.Component;
        return policy.MayKeepWhole(component)
            && !slot.Parent.IsStatic
            && component is { IsInMember: false, IsPort: false, IsPopulation: false, IsInExpandable: false }
            && component.Variability != Variability.Constant
            && component.Type.Element.Scalar != ScalarType.String
            && !IsInOverdetermined(slot.Parent.Owner)
            && WhyNotInSet(slot) is null;
    }

    /// <summary>Null if it is spelt out. Its sizes must be known.</summary>
    public AxisLayout? LayoutOf(Slot slot)
    {
        if (policy.IsOnTrial)
        {
            CountIfLong(slot);
        }

        Domain around = slot.Parent.Domain;
        if (around.HasAxes && WhyNotInSet(slot) is { } reason)
        {
            policy.AskToSpellOut(around.Iterators, reason);
        }

        if (
            slot.Sizes.Length == 0
            || policy.AxesOf(slot.Sizes, around, i => slot.Typed.IndexTypes[i].Scalar == ScalarType.Integer)
                is not { } axes
            || !MayHaveAxes(slot)
            || IsTable(slot)
        )
        {
            return null;
        }

        ValueShapes.CountInSets(
            [.. around.Box.Ranges.Select(range => range.Count), .. slot.Sizes],
            slot.Component.Span
        );
        AxisLayout layout = indexer.NewLayout(slot.Sizes, axes, slot.Component.Span);
        policy.NoteAxes(slot, layout);
        return layout;
    }

    private void CountIfLong(Slot slot)
    {
        double own = 1;
        foreach (int size in slot.Sizes)
        {
            own *= size;
        }

        double all = own;
        for (Slot? outer = slot.Parent.Owner; outer is not null; outer = outer.Parent.Owner)
        {
            all *= outer.Count;
        }

        if (policy.IsLong(all) && !slot.Parent.IsStatic && !(slot.Sizes.Length > 0 && IsTable(slot)))
        {
            policy.CountOnTrial(own);
        }
    }

    private static bool IsInOverdetermined(Slot? slot) =>
        slot is { Component.IsInConnector: true }
        && (slot.Typed.EqualityConstraint is not null || IsInOverdetermined(slot.Parent.Owner));

    private string? WhyNotInSet(Slot slot) =>
        slot.Component switch
        {
            { IsPopulation: true } => policy.WhySpeltOut(slot.Component),
            { IsInMember: true, IsInConnector: true, IsPort: false, IsSetByRun: false } =>
                "it has populations with connectors",
            { IsDynamic: true } when slot.Branch is null => "it has parts that come and go",
            { Class.IsExpandable: true } => "it has expandable connectors",
            { Type.Element: ExternalObjectType } => "it has external objects",
            { Type.Element.Scalar: ScalarType.Clock } => "it has clocks",
            { IsInConnector: true } when slot.Typed.EqualityConstraint is not null =>
                "it has overdetermined connectors",
            _ => null,
        };

    // A parameter whose values come one by one, from a literal or a function, costs no more as scalars.
    private static bool IsTable(Slot slot) =>
        slot.Component is { Variability: Variability.Parameter, IsPrimitive: true }
        && (
            slot.Binding == Progress.Done
                ? slot.Value is { IsNone: false, Layout: null }
                : slot.Typed.Binding?.Expression is { } value && IsSpeltOut(value)
        );

    private static bool IsSpeltOut(TypedExpression value) =>
        value switch
        {
            { Type.Rank: 0 } or CallExpression => true,
            ArrayExpression literal => literal.Elements.All(IsSpeltOut),
            BuiltinExpression { Builtin: Builtin.Concatenate or Builtin.Promote } joined => joined.Arguments.All(
                IsSpeltOut
            ),
            _ => false,
        };
}

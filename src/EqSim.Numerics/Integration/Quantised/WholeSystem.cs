namespace EqSim.Numerics;

/// <summary>Stands in for the parts of a system that has none: everything depends on everything.</summary>
internal sealed class WholeSystem(IOdeSystem system) : IPartialSystem
{
    private readonly int[] all = Patterns.Identity(system.Size);

    public Dependence DependenceOf(int derivative) => Dependence.TimeVarying;

    public Selection SelectAll() => new(all, all, canExpand: false);

    public Selection SelectOne(int derivative) => SelectAll();

    public Selection SelectDependents(int state) => SelectAll();

    public bool Evaluate(double time, ReadOnlySpan<double> states, Span<double> derivatives) =>
        system.Derivatives(time, states, derivatives);

    public bool Expand(double time, ReadOnlySpan<Taylor> states, Span<Taylor> derivatives) =>
        throw new InvalidOperationException("No selection can be expanded.");
}

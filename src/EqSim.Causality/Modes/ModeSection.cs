using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>An equation that holds in one section of the modes.</summary>
/// <param name="written">With initial() and homotopy.</param>
/// <param name="running">As it holds during the run.</param>
internal sealed class SectionEquation(Equation written, Equation running, ModeSection section)
{
    public Equation Written { get; } = written;

    public Equation Running { get; } = running;

    public ModeSection Section { get; } = section;

    /// <summary>The unknowns that it may determine.</summary>
    public int[] Edges { get; set; } = [];

    /// <summary>
    /// The variable that it determines in its section. Outside all modes, null if that depends on them.
    /// </summary>
    public Symbol? Determined { get; set; }

    /// <summary>Whether its derivative is an equation too, or it only says that a variable is a state.</summary>
    public bool IsConstraint { get; set; }

    /// <summary>If it is the last derivative of a constraint: the residual that an impulse must make up for.</summary>
    public Expr Violation => (IsConstraint ? null : Written.Integral?.Residual) ?? Written.Left.Pool.Zero;
}

/// <summary>A mode, with what holds on each of its sides.</summary>
internal sealed class ModeChoice
{
    public ModeChoice(Expr mode, ModeSection parent)
    {
        Mode = mode;
        Parent = parent;
        Then = new ModeSection(this);
        Else = new ModeSection(this);
    }

    public Expr Mode { get; }

    public ModeSection Parent { get; }

    public ModeSection Then { get; }

    public ModeSection Else { get; }
}

/// <summary>A branch of a mode, or the model outside all modes: its own equations, and the modes within it.</summary>
internal sealed class ModeSection(ModeChoice? choice)
{
    private readonly Dictionary<Expr, ModeChoice> byMode = [];

    /// <summary>Null outside all modes.</summary>
    public ModeChoice? Choice { get; } = choice;

    public List<SectionEquation> Equations { get; } = [];

    public List<ModeChoice> Choices { get; } = [];

    /// <summary>Itself and the branches around it, innermost first.</summary>
    public IEnumerable<ModeSection> Path => Choice is null ? [] : Choice.Parent.Path.Prepend(this);

    /// <summary>Itself and all branches within it.</summary>
    public IEnumerable<ModeSection> All =>
        Choices.SelectMany(inner => inner.Then.All.Concat(inner.Else.All)).Prepend(this);

    public ModeChoice ChoiceOf(Expr mode)
    {
        if (!byMode.TryGetValue(mode, out ModeChoice? inner))
        {
            inner = new ModeChoice(mode, this);
            byMode[mode] = inner;
            Choices.Add(inner);
        }

        return inner;
    }

    public bool Encloses(ModeSection other) => Choice is null || other.Path.Contains(this);

    public bool Excludes(ModeSection other) =>
        Path.Any(own => other.Path.Any(its => its.Choice == own.Choice && its != own));

    /// <summary>What an expression comes to while it is active.</summary>
    public Expr Given(Expr expr, SystemModes modes) =>
        Path.Aggregate(expr, (rest, side) => modes.Given(rest, side.Choice!.Mode, side == side.Choice.Then));
}

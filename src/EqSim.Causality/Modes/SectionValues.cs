using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A yes or no for each section of the modes. One that is set holds in the sections within it too, unless they have
/// their own.
/// </summary>
internal sealed class SectionValues(ModeSection root, bool otherwise)
{
    private readonly Dictionary<ModeSection, bool> own = [];
    private readonly Dictionary<ModeSection, List<ModeChoice>> deciding = [];

    /// <summary>Whether modes that are independent of each other have a say.</summary>
    public bool HasRivals => deciding.Values.Any(choices => choices.Count > 1);

    public IEnumerable<Expr> Modes => deciding.Values.SelectMany(choices => choices).Select(choice => choice.Mode);

    public void Set(ModeSection section, bool value)
    {
        own[section] = value;
        foreach (ModeChoice choice in section.Path.Select(side => side.Choice!))
        {
            deciding.TryAdd(choice.Parent, []);
            if (!deciding[choice.Parent].Contains(choice))
            {
                deciding[choice.Parent].Add(choice);
            }
        }
    }

    public bool At(ModeSection section) =>
        section.Path.FirstOrDefault(own.ContainsKey) is { } nearest ? own[nearest] : otherwise;

    /// <summary>The modes within a section on which the answer there depends.</summary>
    public List<ModeChoice> Deciding(ModeSection section) => deciding.GetValueOrDefault(section) ?? [];

    /// <summary>The largest sections throughout which the answer is this.</summary>
    public IEnumerable<ModeSection> Where(bool value) => Leaves(root).Where(section => At(section) == value);

    /// <summary>True if no mode says no.</summary>
    public Expr ToExpression(ExprPool pool) => ToExpression(root, pool);

    private static Expr Either(Expr mode, Expr then, Expr otherwise) =>
        then == otherwise ? then : (mode & then) | (!mode & otherwise);

    private IEnumerable<ModeSection> Leaves(ModeSection section) =>
        Deciding(section) is [_, ..] choices
            ? choices.SelectMany(choice => Leaves(choice.Then).Concat(Leaves(choice.Else)))
            : [section];

    private Expr ToExpression(ModeSection section, ExprPool pool) =>
        Deciding(section) is [_, ..] choices
            ? pool.Reduce(
                Op.And,
                choices.ConvertAll(choice =>
                    Either(choice.Mode, ToExpression(choice.Then, pool), ToExpression(choice.Else, pool))
                )
            )
            : pool.Constant(At(section));
}

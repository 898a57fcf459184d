using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>Finds the quantities that a study's options name.</summary>
internal static class NamedQuantities
{
    /// <exception cref="EqSimException">There is no such Real variable.</exception>
    public static Quantity FindReal(this FrozenModel model, string name) =>
        model.Variables.Names.Locate(name) is { Variable.Traits.Type: ScalarType.Real } found
            ? Quantity.Of(found.Variable, found.Row)
            : throw new EqSimException(StudyCodes.BadStudy, $"{name} is not Real, so it cannot change by a little");

    /// <exception cref="EqSimException">
    /// There is no such Real input or parameter, or it is not free to change.
    /// </exception>
    public static Quantity FindSettable(this FrozenModel model, string name) =>
        model.Variables.Names.Locate(name) is { Roster: null, Variable.Traits.Settability: Settability.Settable }
            ? model.FindReal(name)
            : throw new EqSimException(
                StudyCodes.BadStudy,
                $"{name} cannot be varied",
                hint: "take an input of the model, or a parameter that is neither final nor structural"
            );
}

using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>For sinks that lay their columns out once, as the header of a file does.</summary>
internal static class FixedColumns
{
    /// <exception cref="EqSimException">There are more columns than the rows so far have had.</exception>
    public static void Require(bool hasRows, int count, IReadOnlyList<PlanVariable> columns)
    {
        if (hasRows && columns.Count > count)
        {
            throw new EqSimException(
                RuntimeCodes.BadOption,
                $"{columns[count].Name} has appeared during the run, and this sink takes no further columns",
                hint: "select only variables that exist at the start, or record to a SimulationResult"
            );
        }
    }
}

using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Functions.Linking;

/// <summary>The functions of C's math.h that are operations of expressions.</summary>
internal static class StandardCOperations
{
    /// <summary>
    /// The operation that a call stands for, which can then be differentiated and run at translation; null if none.
    /// </summary>
    public static Op? Find(ExternalCall call) =>
        !ExternalCatalog.MayBeStandardC(call)
        || call.Arguments.Any(argument => argument.Type is not { IsNumeric: true, Rank: 0 })
            ? null
            : (call.Symbol, call.Arguments.Count) switch
            {
                ("sin", 1) => Op.Sin,
                ("cos", 1) => Op.Cos,
                ("tan", 1) => Op.Tan,
                ("asin", 1) => Op.Asin,
                ("acos", 1) => Op.Acos,
                ("atan", 1) => Op.Atan,
                ("sinh", 1) => Op.Sinh,
                ("cosh", 1) => Op.Cosh,
                ("tanh", 1) => Op.Tanh,
                ("exp", 1) => Op.Exp,
                ("log", 1) => Op.Log,
                ("log10", 1) => Op.Log10,
                ("sqrt", 1) => Op.Sqrt,
                ("fabs" or "abs", 1) => Op.Abs,
                ("floor", 1) => Op.Floor,
                ("ceil", 1) => Op.Ceiling,
                ("trunc", 1) => Op.Truncate,
                ("atan2", 2) => Op.Atan2,
                ("pow", 2) => Op.Power,
                ("fmin", 2) => Op.Min,
                ("fmax", 2) => Op.Max,
                _ => null,
            };
}

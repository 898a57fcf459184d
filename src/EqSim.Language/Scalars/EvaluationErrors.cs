using EqSim.Equations;

namespace EqSim.Language.Scalars;

// Errors like any other, unless the statement around them can be left to the run. Their types say so, and their codes
// are only for the modeller.

/// <summary>A value that symbolic execution needs is not known at translation.</summary>
internal sealed class NotEvaluableException(string message, SourceSpan span, string hint)
    : EqSimException(SemanticCodes.NotEvaluable, message, span, hint)
{
    public NotEvaluableException(SourceSpan span)
        : this("This cannot be worked out while the model is translated.", span, "Move it into a function.") { }
}

/// <summary>A constant subscript is out of range, perhaps in a branch or a round that no run reaches.</summary>
internal sealed class SubscriptOutOfRangeException(string message, SourceSpan span, string hint)
    : EqSimException(SemanticCodes.SubscriptOutOfRange, message, span, hint);

/// <summary>A size, a condition or a value depends on itself, perhaps only as a whole array or record.</summary>
internal sealed class CircularValueException(string message, SourceSpan span, string hint)
    : EqSimException(SemanticCodes.Cycle, message, span, hint);

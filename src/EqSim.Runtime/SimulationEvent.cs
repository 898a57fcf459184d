namespace EqSim;

public enum EventCause
{
    /// <summary>A sample, or a relation on time.</summary>
    Time,

    /// <summary>A relation or a rounding of continuous variables changed.</summary>
    State,

    /// <summary>An input was set.</summary>
    Input,

    /// <summary>The run is over, and terminal() is true.</summary>
    End,
}

/// <param name="Conditions">For a state event, the conditions that changed, as in <c>(h &lt; 0)</c>.</param>
public sealed record SimulationEvent(double Time, EventCause Cause, IReadOnlyList<string> Conditions);

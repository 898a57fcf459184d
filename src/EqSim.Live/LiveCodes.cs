namespace EqSim.Live;

/// <summary>The diagnostics of edits to a live system.</summary>
public static class LiveCodes
{
    /// <summary>An edit names something that is not there, or is no name or no value.</summary>
    public const int BadEdit = 6181;

    /// <summary>A component that is to be removed is still connected.</summary>
    public const int StillConnected = 6182;
}

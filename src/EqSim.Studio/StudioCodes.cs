namespace EqSim.Studio;

/// <summary>The diagnostics of the studio.</summary>
internal static class StudioCodes
{
    /// <summary>The process that ran a model in the studio died.</summary>
    public const int WorkerDied = 5950;

    /// <summary>A result has more values than the studio keeps.</summary>
    public const int ResultTooLarge = 5951;

    /// <summary>A warning: the studio's live check took too long, and was given up.</summary>
    public const int CheckTooSlow = 5952;

    /// <summary>The studio's server cannot make sense of a request.</summary>
    public const int BadRequest = 6950;

    /// <summary>The studio's pages have not been built.</summary>
    public const int NoPages = 7950;

    /// <summary>The studio cannot listen on its port.</summary>
    public const int NoPort = 7951;

    /// <summary>A path lies outside the studio's folder and its libraries, or is no model file.</summary>
    public const int ForbiddenPath = 7952;

    /// <summary>A save would overwrite a file that was made or changed elsewhere.</summary>
    public const int ChangedElsewhere = 7953;
}

namespace EqSim.Language.Editing;

/// <summary>The diagnostics of edits in a diagram.</summary>
internal static class EditCodes
{
    /// <summary>An edit in a diagram concerns something that the class's own text does not hold.</summary>
    public const int NotOwn = 6960;

    /// <summary>A component's new name is no identifier, or is in use.</summary>
    public const int BadName = 6961;
}

/** A property whose getter leaves a mark, and whose value only the setter assigns. */
export const CLASSES = `class Project:
    def __init__(self, name):
        self.title = name
    def archive(self, reason, force=False):
        return [self]

class Client:
    @property
    def project(self):
        open("marker", "w").close()
        return self._project
    @project.setter
    def project(self, name):
        self._project = Project(name)

`;

"""Operations on images and ink that several stages, and training, share."""
